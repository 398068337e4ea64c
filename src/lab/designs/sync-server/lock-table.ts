// Which server owns an item, and which of its scratchpad's locks stands for it.

export class LockTable {
  constructor(
    private readonly servers: number,
    readonly locksPerServer: number,
    /** Of the first lock, in each server's scratchpad. */
    private readonly address: number,
  ) {}

  /** The global ids of the items' locks, in ascending order. Items that alias share one, or a lane would wait for itself. */
  idsOf(items: readonly number[]): number[] {
    const { servers, locksPerServer } = this;
    const ids = items.map(
      (item) => (item % servers) * locksPerServer + (Math.floor(item / servers) % locksPerServer),
    );
    return [...new Set(ids)].sort((a, b) => a - b);
  }

  serverOf(id: number): number {
    return Math.floor(id / this.locksPerServer);
  }

  wordOf(id: number): number {
    return this.address + (id % this.locksPerServer);
  }
}
