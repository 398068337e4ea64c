// The buffers that belong to a heap as a whole: its memory, the engine's own, and the logs that rounds take turns in.

import { describe, WeftError } from '../errors.js';
import type { Bridge } from './bridge/bridge.js';
import { MOST_ARGUMENTS } from './definition.js';
import type { Engine } from './engines/engine.js';
import { Usage } from './flags.js';
import { LAST_EPOCH } from './geometry.js';
import type { Layout, Region } from './layout.js';
import { LogPool } from './log-pool.js';
import { Pipelines } from './pipelines.js';
import { type ScalarArray, viewAs, WORD_BYTES } from './scalars.js';
import type { Session, Span } from './session.js';
import type { Arrays } from './types.js';

const STEP_WORD = 0;
const EPOCH_WORD = 1;
/** Half the epochs, so that they last even if the commands that zero the table once are never submitted. */
const ROUNDS_BETWEEN_ZEROINGS = Math.floor(LAST_EPOCH / 2);
/** Uniform bindings start at multiples of 256 bytes. */
const UNIFORM_WORDS = 64;
const MOST_COLUMNS = MOST_ARGUMENTS + 2;

export function spanOf(memory: GPUBuffer, { base, length }: Region): Span {
  return { buffer: memory, offset: base * WORD_BYTES, size: length * WORD_BYTES };
}

export class Store {
  readonly bridge: Bridge | null;
  readonly pipelines: Pipelines;
  readonly memory: GPUBuffer;
  readonly table: GPUBuffer;
  readonly history: GPUBuffer;
  readonly logs: LogPool;
  /** The first id of a render loop's transactions. */
  firstId = 0;
  readonly #columnNumbers: GPUBuffer;
  readonly #owned = new Set<{ destroy(): unknown }>();
  #roundsSinceZeroing = 0;

  constructor(
    readonly session: Session,
    readonly layout: Layout,
    readonly engine: Engine,
    readonly workgroupSize: number,
    /** The first contents of the arrays, or the way to the threads' heap that holds them. */
    source: { arrays: Arrays } | { bridge: Bridge },
  ) {
    this.bridge = 'bridge' in source ? source.bridge : null;
    this.pipelines = new Pipelines(session, this.bridge !== null);
    this.memory = this.own(
      'arrays' in source
        ? this.createFilled('memory', layout, source.arrays)
        : session.createBuffer('memory', layout.words),
    );
    this.table = this.own(session.createBuffer('table', engine.tableWords));
    this.history = this.own(session.createBuffer('history', engine.historyWords ?? 0));
    this.logs = new LogPool(this);

    const numbers = Uint32Array.from(
      { length: MOST_COLUMNS * UNIFORM_WORDS },
      (_, word) => word / UNIFORM_WORDS,
    );
    this.#columnNumbers = this.own(
      session.createBuffer('column numbers', numbers.length, Usage.Uniform | Usage.CopyTarget),
    );
    session.upload(this.#columnNumbers, 0, numbers);
  }

  /** Call before a use of the arrays. */
  checkUsable(): void {
    this.session.checkUsable();
    this.bridge?.checkOutsideBody();
  }

  /** For the calls that leave their work on the GPU, where threads would never see it or could not keep it current. */
  checkOwnsArrays(call: string, remedy: string): void {
    if (this.bridge === null) return;
    throw new WeftError(
      'BAD_ARGUMENT',
      `${call} needs arrays that live on the GPU, and threads share these. ${remedy}`,
    );
  }

  /** Has `resource` destroyed with the heap. */
  own<T extends { destroy(): unknown }>(resource: T): T {
    this.#owned.add(resource);
    return resource;
  }

  release(resource: { destroy(): unknown }): void {
    this.#owned.delete(resource);
    resource.destroy();
  }

  releaseAll(): void {
    for (const resource of this.#owned) this.release(resource);
  }

  createFilled(label: string, { regions, words }: Layout, arrays: Arrays): GPUBuffer {
    const buffer = this.session.createBuffer(label, words);
    for (const { name, base } of regions) this.session.upload(buffer, base, arrays[name]);
    return buffer;
  }

  regionOf(name: unknown): Region {
    const region = this.layout.regions.find((candidate) => candidate.name === name);
    if (region) return region;
    const names = this.layout.regions.map((candidate) => candidate.name).join(', ');
    throw new WeftError(
      'BAD_ARGUMENT',
      `The heap has no array ${describe(name)}. It has: ${names || 'none'}.`,
    );
  }

  /** `memory` is the heap's, or a snapshot's copy of it. */
  read(memory: GPUBuffer, region: Region): Promise<ScalarArray> {
    const span = spanOf(memory, region);
    return this.session.readBack([span], (copyOf) => viewAs(region.type, copyOf(span)));
  }

  /** A uniform that holds `column`. */
  columnNumber(column: number): GPUBufferBinding {
    return { buffer: this.#columnNumbers, offset: column * UNIFORM_WORDS * WORD_BYTES, size: WORD_BYTES };
  }

  /** Call before recording a round. True if `zeroTable` must come first. */
  countRound(): boolean {
    if (++this.#roundsSinceZeroing <= ROUNDS_BETWEEN_ZEROINGS) return false;
    this.#roundsSinceZeroing = 1;
    return true;
  }

  zeroTable(encoder: GPUCommandEncoder): void {
    encoder.clearBuffer(this.table);
    encoder.clearBuffer(this.memory, EPOCH_WORD * WORD_BYTES, WORD_BYTES);
  }

  /** Sets every counter that wraps or runs out to do so within about `rounds` rounds. For a new heap. */
  age(rounds: number): void {
    this.session.upload(this.memory, STEP_WORD, Uint32Array.of(-rounds, LAST_EPOCH - rounds - 1));
    this.#roundsSinceZeroing = ROUNDS_BETWEEN_ZEROINGS - rounds;
    this.firstId = -rounds >>> 0;
  }
}
