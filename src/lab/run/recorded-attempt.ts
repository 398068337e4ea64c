// One attempt: it passes a body's calls on to the design, and records them.

import { describe, WeftError } from '../../errors.js';
import { type Access, type HistoryTransaction, INITIAL } from '../history/history.js';
import type { Steps, Thread } from '../machine/operation.js';
import { Abort, type Attempt, type Protocol } from './design.js';
import type { Ledger } from './ledger.js';
import type { Transaction, TransactionOptions } from './workload.js';

export const CANCELLED = new Abort('cancelled', 'the program gave up');

/** The cause of aborts for what only an attempt that has seen an impossible state should do. */
export const DOOMED = 'doomed';

/** What all the attempts of one thread have in common. */
export interface Seat {
  readonly thread: Thread;
  readonly protocol: Protocol;
  readonly ledger: Ledger;
  readonly initial: ArrayLike<number>;
  /** An attempt that makes more accesses is taken to be in a loop. */
  readonly mostAccesses: number;
}

export function valueOfVersion(
  seat: Pick<Seat, 'initial' | 'ledger'>,
  item: number,
  version: number,
): number {
  return version === INITIAL ? seat.initial[item] : seat.ledger.valueOf(version);
}

export class RecordedAttempt implements Attempt, Transaction {
  readonly readOnly: boolean;
  site: string | undefined = undefined;
  /** Whether what is being thrown comes from the design, and not from the body. */
  inDesign = false;
  readonly #seat: Seat;
  readonly #label: string | undefined;
  readonly #accesses: Access[] = [];
  readonly #start: number;
  #status: HistoryTransaction['status'] = 'live';
  #order: number | undefined = undefined;
  #end: number | undefined = undefined;

  constructor(
    seat: Seat,
    { label, readOnly = false }: TransactionOptions,
    readonly retries: number,
  ) {
    this.#seat = seat;
    this.#label = label;
    this.readOnly = readOnly;
    this.#start = seat.ledger.tick();
  }

  *begin(): Steps {
    const { protocol, thread } = this.#seat;
    this.inDesign = true;
    if (protocol.begin) yield* thread.region('begin', protocol.begin(this), true);
    this.inDesign = false;
  }

  *read(item: number, site?: string): Steps<number> {
    this.#enter(item, site);
    const { protocol, thread } = this.#seat;
    const version = yield* thread.region(site ?? 'read', protocol.read(item, this));
    if (!Number.isInteger(version)) {
      throw new WeftError(
        'BAD_VALUE',
        `The design's read returned ${describe(version)}, which is no version.`,
      );
    }
    this.inDesign = false;
    this.#accesses.push({ kind: 'read', item, version, site });
    return valueOfVersion(this.#seat, item, version);
  }

  *write(item: number, value: number, site?: string): Steps {
    if (this.readOnly) throw new WeftError('READ_ONLY', 'A transaction that was declared read-only wrote.');
    this.#enter(item, site);
    const version = this.#seat.ledger.mint(value);
    // Recorded first, because a design that writes in place may let another thread see it before this call ends.
    this.#accesses.push({ kind: 'write', item, version, site });
    const steps = this.#seat.protocol.write(item, version, this);
    if (steps) yield* this.#seat.thread.region(site ?? 'write', steps);
    this.inDesign = false;
  }

  cancel(): never {
    throw CANCELLED;
  }

  abort(cause: string = 'conflict', reason: string = cause): never {
    throw new Abort(String(cause), String(reason));
  }

  decide(): void {
    this.#order = this.#seat.ledger.tick();
  }

  reread(item: number, version: number): void {
    const accesses = this.#accesses;
    const value = valueOfVersion(this.#seat, item, version);
    for (let index = 0; index < accesses.length; index++) {
      const access = accesses[index];
      if (access.item !== item) continue;
      if (access.kind === 'write') return;
      if (Object.is(valueOfVersion(this.#seat, item, access.version), value))
        accesses[index] = { ...access, version };
    }
  }

  silence(version: number): void {
    const write = this.#accesses.at(-1);
    if (write?.kind !== 'write') return;
    const valueOf = (each: number): number => valueOfVersion(this.#seat, write.item as number, each);
    if (Object.is(valueOf(write.version), valueOf(version)))
      this.#accesses[this.#accesses.length - 1] = { ...write, kind: 'read', version };
  }

  *commit(): Steps {
    this.inDesign = true;
    yield* this.#seat.protocol.commit(this);
    this.#status = 'committed';
    this.#end = this.#seat.ledger.tick();
    this.#order ??= this.#end;
  }

  *rollBack(abort: Abort): Steps {
    this.#status = 'aborted';
    this.#order = undefined;
    const steps = this.#seat.protocol.abort?.(this, abort);
    if (steps) yield* steps;
    this.#end = this.#seat.ledger.tick();
  }

  /** An attempt that has passed its commit point has committed, whether or not its call has returned. */
  record(id: number = this.#start): HistoryTransaction {
    return {
      id,
      status: this.#order === undefined ? this.#status : 'committed',
      start: this.#start,
      end: this.#end,
      order: this.#order,
      accesses: this.#accesses,
      thread: this.#seat.thread.id,
      label: this.#label,
    };
  }

  #enter(item: number, site: string | undefined): void {
    const { initial, mostAccesses } = this.#seat;
    if (item >>> 0 !== item || item >= initial.length) {
      throw new Abort(DOOMED, `it used the item ${describe(item)}, and there are ${initial.length}`);
    }
    if (this.#accesses.length >= mostAccesses)
      throw new Abort(DOOMED, `it made over ${mostAccesses} accesses`);
    this.site = site;
    this.inDesign = true;
  }
}
