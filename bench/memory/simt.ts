// One checked run of Kilo TM on ATM at the paper's size. The arguments are its name, and settings as KEY=VALUE.

import { designNamed, simulate, workloadNamed } from 'weft-stm/lab';
import type { Reading } from '../harness/suite.js';

const [name, ...pairs] = process.argv.slice(2);
const settings = { size: 'paper', ...Object.fromEntries(pairs.map((pair) => pair.split('='))) };

const { commits, cycles, problems } = simulate(designNamed('kilo'), workloadNamed('atm'), { settings });
if (problems.length > 0) throw new Error(problems[0]);

const seconds = process.uptime();
const readings: Reading[] = [
  { name: `${name}, time`, unit: 's', value: seconds },
  { name: `${name}, time a commit`, unit: 'µs', value: (1e6 * seconds) / commits },
  { name: `${name}, peak memory`, unit: 'MB', value: (process.resourceUsage().maxRSS * 1024) / 1e6 },
  { name: `${name}, cycles`, unit: 'M', value: cycles / 1e6 },
];
console.log(JSON.stringify(readings));
