// A thread of RunnerPool: it answers each run with its measurement.

import { parentPort } from 'node:worker_threads';
import type { Run } from './experiment.js';
import { measureRun } from './measure-run.js';

parentPort?.on('message', (run: Run) => parentPort?.postMessage(measureRun(run)));
