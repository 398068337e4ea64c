// Section 3: whole copies of the data, made in DRAM by RowClone, and the index that says which is which.
//
// Copies take their time, but the simulator keeps only each word's changes, so its own work does not grow with the data.

import type { Events } from '../../machine/simt/events.js';

/** What the Version Index Table has of one version. Its states are the paper's S1 to S4. */
export interface Version {
  state: 'copying' | 'writable' | 'readable' | 'recycled';
  /** How many versions came before what it now holds. */
  serial: number;
  createdAt: number;
  references: number;
}

/** The commits of one warp. */
interface WriteBack {
  /** Writes them to the version, and returns when that is done. */
  store(version: Version): number;
  /** The version has become readable. */
  published(): void;
}

interface Parameters {
  readonly versions: number;
  readonly copyCycles: number;
  readonly timeBits: number;
  /** Times no longer fit. `reset` must be called once no transaction runs. */
  overflowed(reset: () => void): void;
  count(name: string): void;
}

/** The last readable version that was created by `time`. */
export function versionAt(index: readonly Version[], time: number): Version {
  return index
    .filter(({ state, createdAt }) => state === 'readable' && createdAt <= time)
    .reduce((latest, version) => (version.serial > latest.serial ? version : latest));
}

export class VersionedMemory {
  readonly index: Version[];
  #latest: Version;
  /** The one that is being copied or can be written, unless there is no room for it. */
  #next: Version | undefined;
  #isWriting = false;
  readonly #waiting: WriteBack[] = [];
  /** Each item's changes, oldest first. */
  readonly #changes = new Map<number, { readonly serial: number; readonly value: number }[]>();
  /** No readable version is older. */
  #oldestSerial = 0;
  #timeOrigin = 0;

  constructor(
    private readonly events: Events,
    private readonly parameters: Parameters,
  ) {
    this.index = Array.from({ length: parameters.versions }, (_, slot) => ({
      state: slot === 0 ? 'readable' : 'recycled',
      serial: 0,
      createdAt: 0,
      references: 0,
    }));
    [this.#latest] = this.index;
    this.#advance();
  }

  /** The snapshot of so many transactions that start now. */
  open(transactions: number): Version {
    const version = versionAt(this.index, this.events.now - this.#timeOrigin);
    version.references += transactions;
    return version;
  }

  close(version: Version): void {
    if (--version.references === 0) this.#advance();
  }

  read({ serial }: Version, item: number): number {
    const changes = this.#changes.get(item);
    if (changes === undefined) return 0;
    for (let at = changes.length - 1; at >= 0; at--)
      if (changes[at].serial <= serial) return changes[at].value;
    return 0;
  }

  write({ serial }: Version, item: number, value: number): void {
    const changes = this.#changes.get(item) ?? [];
    this.#changes.set(item, changes);
    changes.push({ serial, value });
    // Of the changes that every readable version holds, only the last can be seen.
    while (changes.length > 1 && changes[1].serial <= this.#oldestSerial) changes.shift();
  }

  /** The warps that are waiting when a version can be written share it. */
  commit(writeBack: WriteBack): void {
    this.#waiting.push(writeBack);
    if (this.#next === undefined) this.parameters.count('waitsForVersion');
    this.#advance();
  }

  #advance(): void {
    this.#oldestSerial = this.#latest.serial;
    for (const version of this.index) {
      if (version.state !== 'readable' || version === this.#latest) continue;
      if (version.references === 0) version.state = 'recycled';
      else this.#oldestSerial = Math.min(this.#oldestSerial, version.serial);
    }
    if (this.#next === undefined) this.#copy();
    else if (this.#next.state === 'writable' && !this.#isWriting && this.#waiting.length > 0)
      this.#writeBack(this.#next);
  }

  #copy(): void {
    const next = (this.#next = this.index.find(({ state }) => state === 'recycled'));
    if (next === undefined) return;
    next.state = 'copying';
    next.serial = this.#latest.serial + 1;
    this.parameters.count('versionCopies');
    this.events.at(this.events.now + this.parameters.copyCycles, () => {
      next.state = 'writable';
      this.#advance();
    });
  }

  #writeBack(version: Version): void {
    const { events, parameters } = this;
    const batch = this.#waiting.splice(0);
    this.#isWriting = true;
    events.at(Math.max(...batch.map((each) => each.store(version))), () => {
      version.state = 'readable';
      version.createdAt = events.now - this.#timeOrigin;
      this.#latest = version;
      this.#next = undefined;
      this.#isWriting = false;
      for (const each of batch) each.published();
      if (version.createdAt >= 2 ** parameters.timeBits) parameters.overflowed(() => this.#resetTime());
      this.#advance();
    });
  }

  #resetTime(): void {
    this.#timeOrigin = this.events.now;
    this.#latest.createdAt = 0;
  }
}
