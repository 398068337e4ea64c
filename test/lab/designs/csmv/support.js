import { defineWorkload, designNamed, simulate } from 'weft-stm/lab';

export const csmv = designNamed('csmv');
export const jvstmGpu = designNamed('jvstm-gpu');

export const VARIANTS = {
  csmv: [csmv, {}],
  ts: [csmv, { recordPlacement: 'ts' }],
  gb: [csmv, { recordPlacement: 'gb' }],
  noCV: [csmv, { ablation: 'noCV' }],
  onlyCS: [csmv, { ablation: 'onlyCS' }],
  'jvstm-gpu': [jvstmGpu, {}],
};

/** Runs one transaction on each thread, such as `'r0 w1'`. `retried` are the threads that aborted, in order. */
export function runOnce(design, transactions, settings = {}, seed = 1) {
  const workload = defineWorkload({
    id: 'once',
    summary: 'One fixed transaction for each thread',
    defaults: { threads: transactions.length },
    create: () => ({
      initial: new Float64Array(256),
      *program(client) {
        yield* client.atomic(function* (tx) {
          for (const step of transactions[client.id].split(' ')) {
            const item = Number(step.slice(1));
            yield* step[0] === 'r' ? tx.read(item) : tx.write(item, 1 + client.id);
          }
        });
      },
      check: () => undefined,
    }),
  });
  const run = simulate(design, workload, { seed, settings: { warpSize: 4, ...settings } });
  const aborted = run.history.transactions.filter(({ status }) => status === 'aborted');
  return { ...run, retried: aborted.map(({ thread }) => thread) };
}

export function disjointUpdates(threads) {
  return Array.from({ length: threads }, (_, thread) => `r${thread} w${thread}`);
}
