import assert from 'node:assert/strict';
import { test } from 'node:test';
import { reproductionPage } from '../../../dist/lab/report/reproduction.js';
import { complaintsOf, launchBrowser } from '../../../scripts/browser.js';

const NAME = `"'></script></title><img src=x><b>&amp;`;

const finding = (verdict, caveat) => ({
  claim: NAME,
  measure: NAME,
  expectation: { kind: 'ranking', published: [NAME, 'b'], measured: { [NAME]: 1, b: 2 } },
  caveat,
  verdict,
});
const chart = (kind, xs) => ({
  title: NAME,
  kind,
  x: NAME,
  y: NAME,
  logY: true,
  points: xs.map((x, at) => ({ series: NAME, x, y: 10 ** at })),
});
const RESULT = {
  id: NAME,
  title: NAME,
  paper: NAME,
  method: NAME,
  findings: [finding('reproduced', 'Needless caveat'), finding('not reproduced', 'Needed caveat')],
  charts: [chart('lines', [4, 1, 2]), chart('bars', [NAME, 'b'])],
  runs: 2,
  operations: 10,
  invalid: [],
};

test('a caveat is shown only where the claim is not reproduced', () => {
  assert.deepEqual(reproductionPage([RESULT]).match(/Need\w+ caveat/g), ['Needed caveat']);
});

test("bounds that are our reading are not shown as the paper's", () => {
  const headingsOf = (isOurReading) => {
    const expectation = { kind: 'range', published: [0, 0.1], measured: 0.3, isOurReading };
    const page = reproductionPage([{ ...RESULT, findings: [{ ...finding('not reproduced'), expectation }] }]);
    return Array.from(page.matchAll(/<dt>(.*?)<\/dt>/g), ([, heading]) => heading);
  };
  assert.deepEqual(headingsOf(undefined), ['Verdict', 'Paper', 'Measured']);
  assert.deepEqual(headingsOf(true), ['Verdict', 'Our reading', 'Measured']);
});

test('the page says that all runs were valid only if they were', () => {
  const invalid = [{ design: 'iwir', workload: 'bank', settings: { threads: 2 }, problems: ['Deadlock.'] }];
  const claims = (result) =>
    reproductionPage([result])
      .replace(/\s+/g, ' ')
      .match(/none broke|role="alert"|--set threads=2|Deadlock/g);
  assert.deepEqual(claims(RESULT), ['none broke']);
  assert.deepEqual(claims({ ...RESULT, invalid }), ['role="alert"', '--set threads=2', 'Deadlock']);
});

test('in a narrow browser the charts are drawn, nothing is fetched, and names stay text', async (t) => {
  const browser = await launchBrowser();
  t.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
  const complaints = complaintsOf(page);
  page.on('request', (request) => complaints.push(request.url()));
  await page.setContent(
    reproductionPage([{ ...RESULT, invalid: [{ design: NAME, workload: NAME, problems: [NAME] }] }]),
  );

  const seen = await page.evaluate(() => {
    const { Chart, document } = globalThis;
    const datasets = Array.from(
      document.querySelectorAll('canvas'),
      (canvas) => Chart.getChart(canvas).data.datasets[0],
    );
    return {
      heading: document.querySelector('h2').textContent,
      injected: document.querySelectorAll('img, b').length,
      width: document.documentElement.scrollWidth,
      series: datasets.map(({ label, data }) => [label, data]),
    };
  });
  const line = [
    { x: 1, y: 10 },
    { x: 2, y: 100 },
    { x: 4, y: 1 },
  ];
  assert.deepEqual(seen, {
    heading: NAME,
    injected: 0,
    width: 360,
    series: [
      [NAME, line],
      [NAME, [1, 10]],
    ],
  });
  assert.deepEqual(complaints, []);
});
