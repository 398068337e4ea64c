// What every container does before it touches its cells: make sure that it has not been dropped.

import { describe, WeftError } from '../errors.js';
import type { Name } from '../heap/directory.js';
import type { Kernel } from '../heap/kernel.js';
import type { Listing } from '../heap/listing.js';
import type { Transactions } from '../heap/transactions.js';
import { isArray } from './kinds.js';

/** No pass and no stamp has this value. */
const NEVER = -1;

export interface Origin {
  readonly transactions: Transactions;
  readonly name: string;
}

export abstract class Container {
  // While one of these equals `transactions.pass`, the container may go straight to its cells.
  protected readPass = NEVER;
  protected writePass = NEVER;

  protected readonly kernel: Kernel;
  private readonly stampCell: number;
  /** A stamp of the name's bucket under which the container is known to exist. */
  private stamp = NEVER;

  constructor(
    protected readonly transactions: Transactions,
    protected readonly name: Name,
    protected readonly listing: Listing,
  ) {
    this.kernel = transactions.kernel;
    this.stampCell = name.stampCell;
  }

  /** For the GPU, whose runs commit on the attachment that opened their arrays. The key spares it an import. */
  [Symbol.for('weft-stm.origin')](): Origin {
    return { transactions: this.transactions, name: this.name.text };
  }

  /** Makes the container readable. False if no transaction is running, so that the call needs one of its own. */
  protected enter(): boolean {
    const { transactions } = this;
    if (!transactions.isRunning()) return false;
    if (this.readPass === transactions.pass) return true;
    transactions.prepareLookup();
    // Reading the stamp also makes this transaction conflict with one that drops the container.
    const stamp = this.kernel.readLink(this.stampCell);
    if (stamp !== this.stamp) this.lookUpAgain(stamp);
    this.readPass = transactions.pass;
    transactions.recorder?.enter(this.name.text, this.listing, isArray(this.listing.kind));
    return true;
  }

  /** As `enter`, for writing. */
  protected enterToWrite(): boolean {
    if (!this.enter()) return false;
    this.transactions.checkWritable();
    this.writePass = this.readPass;
    return true;
  }

  private lookUpAgain(stamp: number): void {
    if (this.name.find()?.id !== this.listing.id) {
      throw new WeftError(
        'DROPPED',
        `The container ${describe(this.name.text)} does not exist here: it was dropped, its creation was ` +
          'rolled back, or this snapshot is older than it. Open the name again.',
      );
    }
    this.stamp = stamp;
  }
}
