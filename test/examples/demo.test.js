// Uses the demo as a visitor does: by its controls, its text and its pixels. Each test goes on with the same page.
/* global document, createImageBitmap, OffscreenCanvas, GPUAdapter, GPUBuffer */

import assert from 'node:assert/strict';
import { after, afterEach, before, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { repeated, scaled } from '../effort.js';
import { complaintsOf, launchBrowser } from '../../scripts/browser.js';
import { startDemo } from '../support/demo.js';

const ENGINES = ['auto', 'csmv', 'pr-stm', 'gpu-stm', 'serial'];
const CHECKS_PER_ENGINE = repeated(12);
const MOST_STEPS_TO_GATHER = 400;
const PATIENCE_MS = scaled(60_000);
/** A small phone's: it is also what a software adapter draws soonest. */
const VIEWPORT = { width: 320, height: 640 };

const { href } = await startDemo();
let browser, page, complaints;

// In a hook, because a failure at the top level would skip the `after` hooks, and the server would never end.
before(async () => {
  browser = await launchBrowser();
  page = await browser.newPage({ viewport: VIEWPORT, reducedMotion: 'reduce' });
  complaints = complaintsOf(page);
  await page.addInitScript(keepDevice);
  await page.goto(href);
});
afterEach(() => assert.deepEqual(complaints?.splice(0) ?? [], []));
after(() => browser?.close());

function keepDevice() {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    return (globalThis.device = await requestDevice.call(this, descriptor));
  };
}

/** What the page says, all at one moment. A figure that it does not give is NaN. */
function shown() {
  return page.evaluate(() => {
    const text = (selector) => document.querySelector(selector).textContent;
    const numbers = (selector) =>
      (
        text(selector)
          .replaceAll(',', '')
          .match(/[\d.]+/g) ?? [NaN]
      ).map(Number);
    const invariant = (card) => {
      const [failures, checks] = numbers(`${card} .checks`);
      return { verdict: text(`${card} .verdict`), value: numbers(`${card} .value`)[0], failures, checks };
    };
    const rates = ['commits', 'aborts', 'abort-share', 'rounds', 'serialized'];
    return {
      failure: text('#failure').trim(),
      running: text('#running'),
      cells: invariant('#cells'),
      goods: invariant('#goods'),
      ...Object.fromEntries(rates.map((name) => [name, numbers(`#${name}`)[0]])),
    };
  });
}

async function shownWhen(condition) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(50)) {
    const state = await shown();
    assert.equal(state.failure, '');
    if (condition(state)) return state;
    assert.ok(Date.now() < deadline, `${condition} never held. The page shows ${JSON.stringify(state)}`);
  }
}

function assertSound({ cells, goods }) {
  assert.deepEqual([cells.verdict, cells.failures, cells.value], ['Holds', 0, 0]);
  assert.deepEqual([goods.verdict, goods.failures, goods.value], ['Holds', 0, 400_000]);
}

/**
 * A screenshot of the canvas without its frame, the shares of its pixels that show agents and alarms, and the
 * share of its 16 × 12 districts that have an agent.
 */
async function picture() {
  await page.evaluate(() => globalThis.scrollTo(0, 0));
  const { x, y, width, height } = await page.locator('canvas').boundingBox();
  const png = await page.screenshot({ clip: { x: x + 8, y: y + 8, width: width - 16, height: height - 16 } });
  const shares = await page.evaluate(async (base64) => {
    const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
    const context = new OffscreenCanvas(image.width, image.height).getContext('2d', {
      willReadFrequently: true,
    });
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    const counts = { agents: 0, alarms: 0 };
    const districts = new Set();
    const pixels = image.width * image.height;
    for (let pixel = 0; pixel < pixels; pixel++) {
      const [red, green, blue] = data.subarray(4 * pixel, 4 * pixel + 3);
      if (red > 120 && red > 1.5 * Math.max(green, blue)) counts.alarms++;
      else if (Math.max(green, blue) > 100) {
        counts.agents++;
        const column = Math.floor((16 * (pixel % image.width)) / image.width);
        districts.add(16 * Math.floor((12 * pixel) / pixels) + column);
      }
    }
    return {
      agents: counts.agents / pixels,
      alarms: counts.alarms / pixels,
      inhabited: districts.size / (16 * 12),
    };
  }, png.toString('base64'));
  return { png, ...shares };
}

const press = (role, name, key) => page.getByRole(role, { name, exact: true }).press(key);

test('for a visitor who wants less motion, the agents are drawn and stand still until Play', async () => {
  assertSound(await shownWhen(({ cells }) => cells.checks > 0));
  const still = await picture();
  // They have a quarter of the cells, and a dot covers over half of its cell.
  assert.ok(still.agents > 0.08 && still.agents < 0.26, `agents cover ${still.agents} of the picture`);
  assert.equal(still.alarms, 0);
  await sleep(300);
  assert.ok(still.png.equals((await picture()).png));

  await press('slider', 'Contention', 'Home');
  await press('button', 'Play', 'Enter');
  await shownWhen(({ commits }) => commits > 0);
  assert.ok(!still.png.equals((await picture()).png));
});

test('the page fits a narrow screen, and Tab reaches every control', async () => {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), VIEWPORT.width);
  await page.getByRole('button', { name: 'Pause' }).focus();
  for (const control of ['transactions', 'engine', 'contention']) {
    await page.keyboard.press('Tab');
    assert.equal(
      await page.evaluate(() => document.activeElement.id || document.activeElement.name),
      control,
    );
  }
});

test('the slider gathers the agents into crowds, in which a step takes more rounds', async () => {
  const calm = await shown();
  assert.ok((await picture()).inhabited > 0.9);
  await press('slider', 'Contention', 'End');
  assert.equal(await page.textContent('#contention-value'), '100%');
  let { cells } = calm;
  do {
    assert.ok(cells.checks < calm.cells.checks + MOST_STEPS_TO_GATHER, 'the agents do not gather');
    const due = cells.checks + 20;
    ({ cells } = await shownWhen((state) => state.cells.checks >= due));
  } while ((await picture()).inhabited > 0.7);
  await shownWhen(({ rounds }) => rounds > calm.rounds);
});

for (const engine of ENGINES) {
  test(`in a crowd, both invariants hold at every step on ${engine}`, async () => {
    await press('radio', engine, 'Space');
    const state = await shownWhen(
      ({ running, cells, commits }) =>
        running === `Engine: ${engine}` && cells.checks >= CHECKS_PER_ENGINE && commits > 0,
    );
    assertSound(state);
    if (engine === 'serial') assert.deepEqual([state.aborts, state.serialized], [0, 100]);
    else assert.ok(state.aborts > 0 && state.serialized < 100, JSON.stringify(state));
  });
}

test('with transactions off both invariants break, and the picture shows where', async () => {
  // In a jam hardly a cell is free to race for.
  await page.getByRole('slider').fill('30');
  await press('switch', 'Transactions', 'Space');
  const state = await shownWhen(({ cells, goods }) => cells.value > 0 && goods.value !== 400_000);
  assert.deepEqual([state.cells.verdict, state.goods.verdict], ['Broken', 'Broken']);
  assert.deepEqual([state.running, state.commits], ['Transactions off', NaN]);
  assert.ok(await page.getByRole('radio', { name: 'auto' }).isDisabled());
  assert.ok((await picture()).alarms > 0);
});

test('with transactions on again the town is sound', async () => {
  await press('switch', 'Transactions', 'Space');
  assertSound(await shownWhen(({ commits }) => commits > 0));
  assert.equal((await picture()).alarms, 0);
});

test('frames go on while no read-back returns', async () => {
  await page.evaluate(async () => {
    GPUBuffer.prototype.mapAsync = () => new Promise(() => {});
    await new Promise((resolve) => setTimeout(resolve, 300));
    const { queue } = globalThis.device;
    const submit = queue.submit.bind(queue);
    globalThis.submits = 0;
    queue.submit = (commands) => {
      globalThis.submits++;
      submit(commands);
    };
  });
  await page.waitForFunction(() => globalThis.submits > 8, null, { timeout: PATIENCE_MS });
});

test('a lost device is explained, and the controls are disabled', async () => {
  await page.evaluate(() => globalThis.device.destroy());
  assert.match(await page.getByRole('alert').innerText(), /device was lost.*Reload/s);
  assert.ok(await page.getByRole('switch').isDisabled());
});

test('a browser without WebGPU is told so', async () => {
  await page.addInitScript(() => delete globalThis.Navigator.prototype.gpu);
  await page.reload();
  assert.match(await page.getByRole('alert').innerText(), /needs WebGPU/);
});
