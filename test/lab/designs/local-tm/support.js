import assert from 'node:assert/strict';
import { defineWorkload, designNamed, simulate } from 'weft-stm/lab';

export const localTm = designNamed('local-tm');

/** One transaction for each thread: `r3` reads item 3, `w3` writes it, `500` works so long, and `cancel` cancels. */
export function transactions(programs, items = 64) {
  return defineWorkload({
    id: 'fixed',
    summary: 'Fixed transactions',
    defaults: { threads: programs.length },
    create: () => ({
      initial: new Float64Array(items),
      *program(client) {
        const steps = programs[client.id].split(' ');
        const locks = steps.filter((step) => /^[rw]/.test(step)).map((step) => Number(step.slice(1)));
        function* body(tx) {
          for (const step of steps) {
            if (step === 'cancel') tx.cancel();
            else if (step[0] === 'r') yield* tx.read(Number(step.slice(1)));
            else if (step[0] === 'w') yield* tx.write(Number(step.slice(1)), client.id + 1);
            else yield client.work(Number(step));
          }
        }
        yield* client.atomic(body, { locks });
      },
      check: () => undefined,
    }),
  });
}

export function run(workload, settings = {}, design = localTm) {
  const result = simulate(design, workload, { settings });
  assert.deepEqual(result.problems, []);
  return result;
}
