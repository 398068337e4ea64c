// The globals that a test's functions find, on the page and in its workers alike.

import { Heap } from 'weft-stm';
import { startProfiler } from 'weft-stm/profiler';
import { specimens, specimensFoundIn } from './specimens.js';

const PATIENCE_MS = 30_000;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function until(isDone) {
  const deadline = performance.now() + PATIENCE_MS;
  while (!(await isDone())) {
    if (performance.now() > deadline) throw new Error(`Never true: ${isDone}`);
    await pause(5);
  }
}

/** The code and message of what `action` throws or rejects with. */
async function failureOf(action) {
  try {
    await action();
  } catch ({ name, code, message }) {
    return { name, code, message };
  }
  throw new Error(`Did not fail: ${action}`);
}

/** A worker whose `run(action, ...args)` calls a copy of `action` there. */
function spawnFrom(url) {
  const worker = new globalThis.Worker(url, { type: 'module' });
  const run = (action, ...args) =>
    new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => ('error' in data ? reject(data.error) : resolve(data.value));
      worker.postMessage({ source: String(action), args }, [port2]);
    });
  return { run, terminate: () => worker.terminate() };
}

export function installTools(workerUrl) {
  Object.assign(globalThis, {
    Heap,
    startProfiler,
    pause,
    until,
    failureOf,
    specimens,
    specimensFoundIn,
    spawn: () => spawnFrom(workerUrl),
  });
}
