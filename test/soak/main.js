// `npm run soak`. See docs/testing.md.

import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { castOf } from './round.js';
import { Soak } from './soak.js';

const USAGE = `Usage: npm run soak -- [--minutes 20] [--seed N] [--heap 8] [--repeat]

  --minutes  How long to run. A fraction will do
  --seed     The first round's seed, by default a random one. Each round takes the next
  --heap     The heap's cap in MiB, from 4 to 1024
  --repeat   Give every round the same seed`;
const MIB = 2 ** 20;
const ROUND_MILLISECONDS = 4000;
const SEEDS = 2 ** 30;

function settingsOf(args) {
  const text = (fallback) => ({ type: 'string', default: `${fallback}` });
  const flag = { type: 'boolean', default: false };
  const options = {
    minutes: text(20),
    seed: text(randomInt(SEEDS)),
    heap: text(8),
    repeat: flag,
    help: flag,
  };
  const { values } = parseArgs({ args, options });
  const number = (name, kind, isValid) => {
    const value = Number(values[name].trim() || NaN);
    if (!isValid(value)) throw new Error(`--${name} takes ${kind}, not "${values[name]}".`);
    return value;
  };
  const whole = (name, least, most) =>
    number(
      name,
      `a whole number from ${least} to ${most}`,
      (n) => Number.isInteger(n) && n >= least && n <= most,
    );
  const minutes = number('minutes', 'a positive number', (n) => n > 0);
  return { ...values, minutes, seed: whole('seed', 0, 2 * SEEDS), heap: whole('heap', 4, 1024) };
}

const clock = (milliseconds) =>
  `${Math.floor(milliseconds / 60_000)}:${`${Math.floor(milliseconds / 1000) % 60}`.padStart(2, '0')}`;
const castText = (seed) =>
  Object.entries(castOf(seed))
    .map(([name, seats]) => `${seats} ${name}`)
    .join(', ');

function countsText({ commits, kills, refusals, snapshots, attempts }) {
  const counts = { commits, kills, refusals, 'long snapshots': snapshots, 'attempts in histories': attempts };
  return Object.entries(counts)
    .map(([name, count]) => `${count.toLocaleString('en')} ${name}`)
    .join(', ');
}

async function run({ minutes, seed: firstSeed, heap, repeat }) {
  console.log(`Soaking a heap of ${heap} MiB for ${minutes} min, from seed ${firstSeed}.`);
  const soak = new Soak(heap * MIB);
  const totals = {};
  const start = performance.now();
  const left = () => start + minutes * 60_000 - performance.now();
  let rounds = 0;
  do {
    const seed = repeat ? firstSeed : firstSeed + rounds;
    // Said first, so that it is there even if the process hangs or crashes.
    console.log(`${clock(performance.now() - start)} seed ${seed}: ${castText(seed)}`);
    try {
      const { fullest, ...counts } = await soak.play(seed, Math.min(ROUND_MILLISECONDS, left()));
      for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count;
      const [percent, resident] = [(100 * fullest) / heap, process.memoryUsage.rss()].map((n) =>
        Math.round(n / MIB),
      );
      console.log(`     ${countsText(counts)}; heap up to ${percent}% full; process ${resident} MiB`);
    } catch (error) {
      console.error(error);
      console.error(
        `\nFAILED. A seed fixes the work but not the threads' timing, so run this round until it fails again:`,
      );
      console.error(`  npm run soak -- --seed ${seed} --heap ${heap} --repeat`);
      return 1;
    }
    rounds++;
  } while (left() > 0);
  console.log(
    `Passed ${rounds} round${rounds === 1 ? '' : 's'} in ${clock(performance.now() - start)}: ${countsText(totals)}.`,
  );
  return 0;
}

let settings;
try {
  settings = settingsOf(process.argv.slice(2));
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
if (settings.help) console.log(USAGE);
else process.exitCode = await run(settings);
