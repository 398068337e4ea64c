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

async function bundled(script: string): Promise<string> {
  const { build } = await import('rolldown');
  const input = inCheckout('build', 'bench', 'browser', script);
  return (await build({ input, platform: 'browser', write: false })).output[0].code;
}

export async function describeBrowser(): Promise<string> {
  const browser = await launch();
  await browser.close();
  return `Chromium ${browser.version()}`;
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
        for (const script of ['page.js', 'worker.js']) {
          const answer = {
            headers: ISOLATING_HEADERS,
            contentType: 'text/javascript',
            body: await bundled(script),
          };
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
