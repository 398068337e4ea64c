// Which call of an attempt read which cells, so that a cell that has changed can be given a name. An array's cells
// are known by their addresses. For the rest, whatever the read log has gained since a call began is that call's.

import { CELL_BYTES, PAGE_TABLE_ADDRESS } from '../../kernel/abi.js';
import type { Key } from '../../values/keys.js';
import type { Kernel } from '../kernel.js';
import { NO_KIND, Place, type Site } from './site.js';

/** Of each list here. What an attempt reads after so many calls has no name, unless it is in an array. */
const MOST_NOTED = 65536;

export const NAMES: Site = { name: '', kind: NO_KIND, place: Place.Names };
export const UNKNOWN: Site = { name: '', kind: NO_KIND, place: Place.Unknown };

/** A container's own cells. */
export interface Block {
  readonly kind: number;
  readonly firstCell: number;
  readonly cells: number;
}

interface Read {
  readonly start: number;
  readonly end: number;
  readonly site: Site;
}

export class Footprint {
  private readonly containers = new Map<Block, string>();
  /** In the order in which they were made. A cell belongs to the first that holds it. */
  private reads: Read[] = [];
  private writtenKeys: Site[] = [];
  private current = UNKNOWN;
  /** How much of the kernel's log is in `reads`, and in which form it was. */
  private logged = 0;
  private wereRanges = 0;

  constructor(private readonly kernel: Kernel) {}

  clear(): void {
    if (this.containers.size > 0) this.containers.clear();
    this.reads = [];
    this.writtenKeys = [];
    this.current = UNKNOWN;
    this.logged = this.wereRanges = 0;
  }

  addContainer(name: string, block: Block): void {
    if (this.containers.size < MOST_NOTED) this.containers.set(block, name);
  }

  beginCall(name: string, { kind }: Block): void {
    this.turnTo({ name, kind, place: Place.Contents });
  }

  /** The call that last began goes on to a key, or with none, to the container's structure. */
  move(key?: Key, toWrite?: boolean): void {
    const { name, kind } = this.current;
    this.turnTo({ name, kind, place: key === undefined ? Place.Structure : Place.Key, key });
    if (toWrite && this.writtenKeys.length < MOST_NOTED) this.writtenKeys.push(this.current);
  }

  siteOf(cell: number): Site {
    if (cell < PAGE_TABLE_ADDRESS) return NAMES;
    this.turnTo(this.current);
    const call = this.reads.find(({ start, end }) => cell >= start && cell < end)?.site ?? UNKNOWN;
    for (const [{ kind, firstCell, cells }, name] of this.containers) {
      const index = (cell - firstCell) / CELL_BYTES;
      if (index < 0 || index >= cells) continue;
      return call.name === name && call.place === Place.Structure
        ? call
        : { name, kind, place: Place.Cell, key: index };
    }
    return call;
  }

  writes({ name, place, key }: Site, cell: number): boolean {
    if (place !== Place.Key) return this.kernel.isWritten(cell) !== 0;
    return this.writtenKeys.some((written) => written.name === name && Object.is(written.key, key));
  }

  private turnTo(next: Site): void {
    const { kernel, reads, current: site } = this;
    const count = kernel.loggedReads();
    const areRanges = kernel.logsRanges();
    // The last range may have grown. A log that has changed its form, or been merged, is new from its start.
    let index =
      areRanges === this.wereRanges && count >= this.logged ? Math.max(this.logged - areRanges, 0) : 0;
    for (; index < count && reads.length < MOST_NOTED; index++) {
      reads.push({ start: kernel.startOfRead(index) >>> 0, end: kernel.endOfRead(index) >>> 0, site });
    }
    this.logged = count;
    this.wereRanges = areRanges;
    this.current = next;
  }
}
