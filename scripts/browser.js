// A headless browser with WebGPU: an installed Chromium or Chrome or, failing those on Linux x64, the Chromium of
// @sparticuz/chromium, which needs nothing from the machine but glibc and libgcc. WEFT_BROWSER names any other executable.

import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { cachedFolder, decompressed, unpacked } from './adapter.js';

const WEBGPU_FLAGS = ['--enable-unsafe-webgpu'];
/** Without Vulkan under the compositor too, shaders run but a canvas loses its device when it is shown. */
const SWIFTSHADER_FLAGS = [
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  // SwiftShader otherwise takes seconds to compile CSMV's server.
  '--disable-dawn-features=use_vulkan_zero_initialize_workgroup_memory_extension',
];

/** Gives a Playwright `Browser`, which the caller closes. */
export async function launchBrowser() {
  const failures = [];
  for (const [name, options] of candidates()) {
    try {
      return await chromium.launch(options());
    } catch (error) {
      failures.push(`${name}: ${error.message}`);
    }
  }
  throw new Error(
    `No browser starts. Install Chromium or Google Chrome, or set WEFT_BROWSER to the path of one.\n\n${failures.join('\n\n')}`,
  );
}

/** A list that collects the page's uncaught errors, and the errors and warnings on its console. */
export function complaintsOf(page) {
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on('console', (message) => {
    // WebGPU reports invalid commands as warnings.
    if (['error', 'warning'].includes(message.type())) complaints.push(message.text());
  });
  return complaints;
}

function candidates() {
  const isLinux = process.platform === 'linux';
  const args = isLinux ? [...WEBGPU_FLAGS, ...SWIFTSHADER_FLAGS] : WEBGPU_FLAGS;
  const chosen = process.env.WEFT_BROWSER;
  if (chosen) return [['WEFT_BROWSER', () => ({ args, executablePath: chosen })]];
  const installed = [
    ['Chromium', () => ({ args, executablePath: onPath('chromium') })],
    ['Google Chrome', () => ({ args, channel: 'chrome' })],
  ];
  if (!isLinux || process.arch !== 'x64') return installed;
  return [...installed, ['@sparticuz/chromium', () => ({ args, ...packagedChromium() })]];
}

function onPath(program) {
  const places = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, program));
  const found = places.find((place) => existsSync(place));
  if (!found) throw new Error(`There is no ${program} on the PATH`);
  return found;
}

function packagedChromium() {
  const folder = chromiumFolder();
  // NSS, NSPR and Expat.
  const libraries = join(unpacked('al2023'), 'lib');
  const fonts = join(folder, 'fonts.conf');
  const env = {
    ...process.env,
    LD_LIBRARY_PATH: [libraries, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
    FONTCONFIG_FILE: fonts,
    XDG_CACHE_HOME: folder,
  };
  return { executablePath: join(folder, 'chromium'), env };
}

/** Chromium looks for SwiftShader beside its executable, and the machine may have no font of its own. */
function chromiumFolder() {
  return cachedFolder('chromium', (folder) => {
    writeFileSync(join(folder, 'chromium'), decompressed('chromium'), { mode: 0o755 });
    cpSync(unpacked('swiftshader'), folder, { recursive: true });
    cpSync(join(unpacked('fonts'), 'fonts'), join(folder, 'fonts'), { recursive: true });
    writeFileSync(
      join(folder, 'fonts.conf'),
      '<fontconfig><dir prefix="relative">fonts</dir><cachedir prefix="xdg">font-cache</cachedir></fontconfig>',
    );
  });
}
