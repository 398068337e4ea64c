// The bank on the GPU: one batch of transfers with audits among them, checked by a replay on the host. The
// transactions themselves are in ../workloads/bank.ts.
import { deviceOrExplain } from '../common/device.js';
import { adapterOf, describeAdapter } from '../workloads/adapter.js';
import { bank, totalOf } from '../workloads/bank.js';
import { LoadedWorkload } from '../workloads/workload.js';
import { format } from './format.js';
import { ACCOUNTS } from './ledger.js';

const TRANSACTIONS = 250_000;
const AUDIT_PERCENT = 0.1;

/** Runs the batch again and again for about `seconds`. Throws if any run is wrong. */
export async function runGpuBank(seconds: number): Promise<void> {
  const device = await deviceOrExplain('--gpu cannot run here, though the bank without it can.');
  console.log(describeAdapter(adapterOf(device)));

  const workload = bank({ accounts: ACCOUNTS, count: TRANSACTIONS, auditPercent: AUDIT_PERCENT });
  const transfers = workload.transfers.src.length;
  console.log(`${format(ACCOUNTS)} accounts hold ${format(totalOf(workload.arrays.balance))} in all.`);
  console.log(`\nA batch of ${format(transfers)} transfers and ${format(TRANSACTIONS - transfers)} audits`);

  const loaded = await LoadedWorkload.load(device, workload);
  // The first run warms up. The default engine is deterministic, so its counts are those of every run.
  const first = await loaded.run();
  await loaded.check(first);
  let runs = 0;
  let milliseconds = 0;
  for (const end = performance.now() + seconds * 1000; runs === 0 || performance.now() < end; runs++) {
    await loaded.reset();
    const start = performance.now();
    const outcome = await loaded.run();
    milliseconds += performance.now() - start;
    await loaded.check(outcome);
  }

  const { attempts, rounds, serialized } = first.stats;
  const refused = first.results[0]?.filter((moved) => moved === 0).length ?? 0;
  const total = totalOf((await loaded.gpu.read('balance')) as Int32Array);
  console.log(`  ${format((runs * TRANSACTIONS * 1000) / milliseconds)} transactions a second`);
  console.log(
    `  ${format(attempts)} attempts in ${format(rounds)} rounds; ${format(serialized)} ran one at a time`,
  );
  console.log(`  ${format(refused)} transfers refused for lack of funds`);
  console.log(`  every result and balance matches a replay on the host; final total ${format(total)}`);
  loaded.destroy();
}
