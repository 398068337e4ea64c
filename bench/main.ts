import { writeFileSync } from 'node:fs';
import { describeMachine, thisMachine } from './harness/machine.js';
import { measure, type GroupResult } from './harness/measure.js';
import { optionsOrExit, parseOptions, usage, type Options } from './harness/options.js';
import { inCheckout } from './harness/paths.js';
import { showProgress } from './harness/progress.js';
import { formatGroup, formatTargets } from './harness/report.js';
import { bankSuite } from './suites/bank.js';
import { browserSuite } from './suites/browser.js';
import { checkerSuite } from './suites/checker.js';
import { gpuSuite } from './suites/gpu.js';
import { labSuite } from './suites/lab.js';
import { largeSuite } from './suites/large.js';
import { mapSuite } from './suites/maps.js';
import { memorySuite } from './suites/memory.js';
import { profilerSuite } from './suites/profiler.js';
import { queueSuite } from './suites/queues.js';
import { routeSuite } from './suites/route.js';
import { vacationSuite } from './suites/vacation.js';
import { waitingSuite } from './suites/waiting.js';

const GROUPS = [
  ...bankSuite,
  ...routeSuite,
  ...memorySuite,
  ...largeSuite,
  ...mapSuite,
  ...queueSuite,
  ...waitingSuite,
  ...profilerSuite,
  ...vacationSuite,
  ...browserSuite,
  ...checkerSuite,
  ...gpuSuite(),
  ...labSuite,
];

async function benchmark({ groups, seconds, repeats, json }: Options): Promise<void> {
  const print = json ? console.error : console.log;
  const machine = thisMachine();
  print(describeMachine(machine));

  const results: GroupResult[] = [];
  for (const group of groups) {
    const result = await measure(group, { seconds, repeats, onProgress: showProgress }).finally(showProgress);
    print(`\n${formatGroup(result)}`);
    results.push(result);
  }
  const hasTargets = results.some(({ rows }) => rows.some((row) => row.target));
  if (results.length > 1 && hasTargets) print(`\n${formatTargets(results)}`);

  const report = JSON.stringify({ date: new Date(), machine, seconds, groups: results }, null, 2);
  writeFileSync(inCheckout('build', 'bench.json'), `${report}\n`);
  if (json) console.log(report);
}

const options = optionsOrExit((args) => parseOptions(args, GROUPS), usage(GROUPS));
if (options.help) console.log(usage(GROUPS));
else await benchmark(options);
