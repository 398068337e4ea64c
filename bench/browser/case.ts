// Runs a function of page.ts in a fresh page of headless Chromium, whose requests are answered from memory.
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { rateReading } from '../bank/trial.js';
import { inCheckout } from '../harness/paths.js';
import { type Case, Unavailable } from '../harness/suite.js';
import type * as page from './page.js';

type Page = typeof page;

const ORIGIN = 'http://localhost';
const ISOLATING_HEADERS = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

async function launch(): Promise<Browser> {
  const { launchBrowser } = await import(pathToFileURL(inCheckout('scripts', 'browser.js')).href);
  return (launchBrowser() as Promise<Browser>).catch((error: Error) => {
    throw new Unavailable(error.message);
  });
}

let bundles: Promise<(readonly [script: string, code: string])[]> | undefined;
let description: Promise<string> | undefined;

async function bundled(script: string): Promise<readonly [string, string]> {
  const { build } = await import('rolldown');
  const input = inCheckout('build', 'bench', 'browser', script);
  return [script, (await build({ input, platform: 'browser', write: false })).output[0].code];
}

export function describeBrowser(): Promise<string> {
  return (description ??= launch().then(async (browser) => {
    await browser.close();
    return `Chromium ${browser.version()}`;
  }));
}

export function browserCase<Name extends keyof Page>(
  name: string,
  call: Name,
  argsFor: (seconds: number) => Parameters<Page[Name]>,
): Case {
  return {
    name,
    prepare: async () => void (await describeBrowser()),
    async run(seconds) {
      const browser = await launch();
      try {
        const tab = await browser.newPage();
        await tab.route(ORIGIN + '/', (route) =>
          route.fulfill({ headers: ISOLATING_HEADERS, contentType: 'text/html' }),
        );
        bundles ??= Promise.all(['page.js', 'worker.js'].map(bundled));
        for (const [script, body] of await bundles) {
          const answer = { headers: ISOLATING_HEADERS, contentType: 'text/javascript', body };
          await tab.route(`${ORIGIN}/${script}`, (route) => route.fulfill(answer));
        }
        await tab.goto(ORIGIN);
        const rate = await tab.evaluate<number>(
          `import('/page.js').then((page) => page.${call}(...${JSON.stringify(argsFor(seconds))}))`,
        );
        return [rateReading(name, rate)];
      } finally {
        await browser.close();
      }
    },
  };
}
