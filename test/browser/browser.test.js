// One file starts all the browser's tests, so that they share one install, one build and one Chromium.

import assert from 'node:assert/strict';
import { after, describe } from 'node:test';
import { complaintsOf, launchBrowser } from '../../scripts/browser.js';
import { bundlingTests } from './bundling.js';
import { deathTests } from './deaths.js';
import { sharingTests } from './sharing.js';
import { serveSite } from './site.js';
import { waitingTests } from './waiting.js';

const [site, browser] = await Promise.all([serveSite(), launchBrowser()]);
after(() => browser.close());

/** Opening a tab costs more than most tests do, so those of tests that passed are used again. */
const spareTabs = [];

async function newTab() {
  const page = await browser.newPage();
  return { page, complaints: complaintsOf(page) };
}

/** Gives `use` a page whose locks no other tab shares. The page and its workers must log no complaint. */
async function withPage(use) {
  const tab = spareTabs.pop() ?? (await newTab());
  const result = await use(tab.page);
  assert.deepEqual(tab.complaints, []);
  spareTabs.push(tab);
  return result;
}

/** Runs a copy of `scene` on a page that has the globals of app/tools.js, and gives its result. */
function play(scene, { address = site.built, argument } = {}) {
  return withPage(async (page) => {
    await page.goto(`${address}scenes.html`);
    return page.evaluate(scene, argument);
  });
}

describe('in a browser', { concurrency: true, timeout: 120_000 }, () => {
  describe('bundling', { concurrency: 1 }, () => bundlingTests(site, withPage));
  describe('sharing', { concurrency: 1 }, () => sharingTests(site, play));
  describe('waiting', { concurrency: 1 }, () => waitingTests(site, play));
  describe('deaths', { concurrency: 2 }, () => deathTests(play));
});
