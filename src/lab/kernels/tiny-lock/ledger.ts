// Who holds and who wants each lock. The hardware knows neither: only the diagnosis of a stall reads this.

import type { Stall } from '../../machine/machine.js';
import { explainLockWaits } from '../../machine/simt/diagnosis.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';

interface Request {
  readonly lane: Lane;
  readonly lock: number;
  readonly address: number;
  /** The machine's count of operations when it was made. */
  readonly at: number;
}

export class Ledger {
  readonly #granted = new Map<number, Request>();
  readonly #refused = new Map<Lane, Request>();

  constructor(private readonly machine: Simt) {}

  noteRequest(lane: Lane, lock: number, address: number, isGranted: boolean): void {
    const request = { lane, lock, address, at: this.machine.operations };
    if (isGranted) this.#granted.set(lock, request);
    else this.#refused.set(lane, request);
  }

  noteRelease(lock: number): void {
    this.#granted.delete(lock);
  }

  /** Looks only at locks that were held, and asked for, in the later half of the stall. The rest are changing hands. */
  explain(stall: Stall): Stall | undefined {
    const midway = this.machine.operations - this.machine.options.patience / 2;
    const waits = [...this.#refused.values()].flatMap(({ lane, lock, address, at }) => {
      const grant = this.#granted.get(lock);
      if (grant === undefined || grant.at > midway || at <= midway) return [];
      return [{ waiter: lane, holder: grant.lane, wanted: address, held: grant.address }];
    });
    return explainLockWaits(stall, waits);
  }
}
