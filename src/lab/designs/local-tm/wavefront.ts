// A wavefront's masks, and the mode that they put its next attempt in. Bit i of a mask is lane i's.

type Mode = 'transactional' | 'wavefrontSerial' | 'workGroupSerial';

export function bitOf(index: number): bigint {
  return 1n << BigInt(index);
}

export class Wavefront {
  /** The lanes whose transactions have yet to end. */
  exec = 0n;
  /** The transaction conflict mask: those of them that sit out the rest of this attempt. */
  tcm = 0n;
  mode: Mode = 'transactional';
  /** As the attempt before this one left it. */
  #earlierTcm = 0n;
  #wasPreempted = false;

  /** TX_Begin, for new transactions. */
  start(exec: bigint): void {
    this.exec = exec;
    this.tcm = this.#earlierTcm = 0n;
    this.mode = 'transactional';
    this.#wasPreempted = false;
  }

  /** TX_Begin, for the lanes that conflicted. A serial mode clears only the lowest bit of the mask. */
  retry(): void {
    const { tcm } = this;
    // An attempt that another wavefront cut short shows no livelock, so it is only repeated.
    if (!this.#wasPreempted || tcm !== this.exec) {
      this.mode = tcm === this.#earlierTcm ? this.#stricterMode() : 'transactional';
      this.#earlierTcm = tcm;
    }
    this.#wasPreempted = false;
    this.exec = tcm;
    this.tcm = this.mode === 'transactional' ? 0n : tcm & (tcm - 1n);
  }

  enables(index: number): boolean {
    return (this.exec & ~this.tcm & bitOf(index)) !== 0n;
  }

  markConflict(index: number): void {
    this.tcm |= bitOf(index);
  }

  /** A lane that has cancelled its transaction is not retried, even if it had been disabled. */
  dismiss(index: number): void {
    this.tcm &= ~bitOf(index);
  }

  notePreemption(): void {
    this.#wasPreempted = true;
  }

  #stricterMode(): Mode {
    return this.mode === 'transactional' ? 'wavefrontSerial' : 'workGroupSerial';
  }
}
