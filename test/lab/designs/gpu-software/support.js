import assert from 'node:assert/strict';
import { defineWorkload, simulate } from 'weft-stm/lab';
import { Kind } from '../../../../dist/lab/machine/operation.js';

const NAMES = 'xyzuv';
/** Longer than any transaction here. */
export const LONG = 50_000;
/** A warp for each thread. */
export const APART = { blockThreads: 1 };
const VERBS = {
  [Kind.Load]: 'load',
  [Kind.Store]: 'store',
  [Kind.Cas]: 'cas',
  [Kind.Add]: 'add',
  [Kind.WaitWhile]: 'wait',
  [Kind.WaitAny]: 'wait',
};

/**
 * A thread's program is like `'~100; rx ~5000 wy=1; wx=2'`: transactions that read and write the items x, y, z, u and v,
 * which are 0 to 4. `~` waits so many cycles, on the first attempt only.
 */
function scripted(programs) {
  function* perform(client, tx, steps, isFirst) {
    for (const step of steps) {
      const item = NAMES.indexOf(step[1]);
      if (step[0] === 'r') yield* tx.read(item);
      else if (step[0] === 'w') yield* tx.write(item, Number(step.slice(3)));
      else if (isFirst) yield client.work(Number(step.slice(1)));
    }
  }
  return defineWorkload({
    id: 'scripted',
    summary: 'Fixed transactions',
    defaults: { threads: programs.length, patience: 20_000 },
    create: () => ({
      initial: new Float64Array(NAMES.length),
      *program(client) {
        for (const text of programs[client.id].split('; ')) {
          const steps = text.split(' ');
          let attempts = 0;
          if (/[rw]/.test(text)) yield* client.atomic((tx) => perform(client, tx, steps, attempts++ === 0));
          else yield* perform(client, null, steps, true);
        }
      },
      check: () => undefined,
    }),
  });
}

/** Such as `load locks[0]`, or null for what other threads cannot see. */
function describe({ kind, address, value }, { memory }) {
  if (kind === Kind.Fence) return 'fence';
  if (kind === Kind.Together) return value > 1 ? `or ${memory.describe(value)}` : null;
  return kind in VERBS ? `${VERBS[kind]} ${memory.describe(address)}` : null;
}

/**
 * Runs the programs. The result also has `traces`, each thread's fences and accesses to shared memory. With
 * `stalls: { 1: ['load data[0]', 2, 900] }`, thread 1 stops for 900 cycles before it does that for the second time.
 */
export function runScripts(design, programs, settings = {}, stalls = {}) {
  const traces = programs.map(() => []);
  function* watched(lane, steps, words) {
    const [stalledAt, nth, cycles] = stalls[lane.id] ?? [];
    const trace = traces[lane.id];
    for (let next = steps.next(); ; next = steps.next(yield next.value)) {
      if (next.done) return next.value;
      if (next.value.kind === Kind.Enter) next.value.inner = watched(lane, next.value.inner, words);
      const text = describe(next.value, words);
      if (text === null) continue;
      trace.push(text);
      if (text !== stalledAt || trace.filter((each) => each === text).length !== nth) continue;
      const postponed = { ...next.value };
      yield lane.pause(cycles);
      Object.assign(lane.operation, postponed);
    }
  }
  const workload = scripted(programs);
  // The reading of the final state is left out of the traces.
  const left = programs.map((program) => program.split('; ').filter((text) => /[rw]/.test(text)).length);
  const create = (context) => {
    const protocolOf = design.create(context);
    return (lane) =>
      Object.assign(protocolOf(lane), {
        around: (steps) => (left[lane.id]-- > 0 ? watched(lane, steps, context.machine.words) : steps),
      });
  };
  return { ...simulate({ ...design, create }, workload, { settings }), traces };
}

/** A run that must be valid. */
export function runValid(...args) {
  const run = runScripts(...args);
  assert.deepEqual(run.problems, []);
  return run;
}

/** How the runs of two programs stall, as the second starts ever later. A livelock needs just the right distance. */
export function stallsOver(design, [first, second], settings) {
  const kinds = [0, 100, 200, 300].map((delay) => {
    const all = { ...APART, patience: 2000, ...settings };
    return runScripts(design, [first, `~${delay}; ${second}`], all).stall?.kind;
  });
  return [...new Set(kinds.filter(Boolean))];
}
