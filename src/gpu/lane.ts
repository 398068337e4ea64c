// The buffers of one batch in flight. shaders/lane.wgsl describes their contents.

import { canBind, type Column, isOnHost } from './columns.js';
import { Usage } from './flags.js';
import type { Program, Step } from './program.js';
import { WORD_BYTES } from './scalars.js';
import type { Span } from './session.js';
import { powerOfTwoFrom } from './sizes.js';
import type { Store } from './store.js';

/** Where the fields of `struct Lane` are, in words. */
const enum Field {
  Rows = 0,
  RowMask = 1,
  QueueMask = 2,
  Arriving = 3,
  End = 4,
  Next = 5,
  Waiting = 7,
  Window = 11,
  Submitted = 20,
  Attempts = 22,
  Rounds = 24,
  Serialized = 26,
  Failed = 28,
  Faults = 30,
  HeaderEnd = 31,
  /** After three counts of failures, five more fields, 16 counts of steps, 64 group counts and 2,048 words of loser bits. */
  Queue = 2167,
}

/** Byte offsets into `dispatches` in conduct.wgsl. */
const DISPATCH_OFFSETS: Record<Step['over'], number> = {
  slots: 0,
  losers: 16,
  'one workgroup': 32,
  servers: 48,
  stint: 64,
};
const DISPATCH_WORDS = 20;
const MOST_COPYING_WORKGROUPS = 4096;

export interface LaneStatus {
  readonly pending: number;
  readonly submitted: number;
  readonly attempts: number;
  readonly rounds: number;
  readonly serialized: number;
  readonly failed: number;
  /** A bit for each kind of fault. */
  readonly faults: number;
}

export class Lane {
  readonly header: Span;
  /** The verdicts, then the results. */
  readonly outcomes: Span;
  readonly #store: Store;
  readonly #state: GPUBuffer;
  readonly #columns: GPUBuffer;
  readonly #logs: GPUBuffer;
  readonly #dispatches: GPUBuffer;
  readonly #roundGroup: GPUBindGroup;
  readonly #dispatchGroup: GPUBindGroup;
  readonly #appendGroup: GPUBindGroup;
  readonly #firstHeader: Uint32Array;
  #lastCount?: { count: number; buffer: GPUBuffer };

  /** A ring reuses its rows, of which it must have a power of two. Any other lane takes one batch of `rows`. */
  constructor(
    store: Store,
    readonly program: Program,
    readonly rows: number,
    { memory = store.memory, ring = false }: { memory?: GPUBuffer; ring?: boolean },
  ) {
    const { session, pipelines } = store;
    const { geometry, inputs } = program;
    const queueWords = powerOfTwoFrom(geometry.slotsFor(rows));
    this.#store = store;
    this.#state = session.createBuffer('lane', Field.Queue + queueWords);
    this.#columns = session.createBuffer('columns', rows * geometry.columns);
    this.#dispatches = session.createBuffer('dispatches', DISPATCH_WORDS, Usage.Storage | Usage.Indirect);
    this.header = { buffer: this.#state, offset: 0, size: Field.HeaderEnd * WORD_BYTES };
    this.outcomes = { buffer: this.#columns, offset: 0, size: rows * geometry.outcomeColumns * WORD_BYTES };

    const header = (this.#firstHeader = new Uint32Array(Field.HeaderEnd));
    header[Field.Rows] = rows;
    header[Field.RowMask] = ring ? rows - 1 : -1;
    header[Field.QueueMask] = queueWords - 1;
    header[Field.Arriving] = ring ? 0 : rows;
    header[Field.End] = header[Field.Next] = ring ? store.firstId : 0;
    header[Field.Window] = geometry.firstWindow;
    session.upload(this.#state, 0, header);

    this.#logs = store.logs.borrow(geometry.logWordsFor(rows));
    const { table, history } = store;
    this.#roundGroup = pipelines.bind(pipelines.round, [
      memory,
      this.#state,
      this.#columns,
      this.#logs,
      inputs,
      table,
      history,
    ]);
    this.#dispatchGroup = pipelines.bind(pipelines.dispatches, [this.#dispatches]);
    this.#appendGroup = pipelines.bind(pipelines.appendTarget, [this.#state, this.#columns], 1);
  }

  /** Writes the columns that are on the host straight into a new lane that is no ring. Returns what is left. */
  upload(columns: readonly Column[]): (Span | null)[] {
    return columns.map((column, index) => {
      if (!isOnHost(column)) return column;
      const first = (this.program.geometry.outcomeColumns + index) * this.rows;
      this.#store.session.upload(this.#columns, first, column.subarray(0, this.rows));
      return null;
    });
  }

  /** From here on, `conduct` makes room in a ring for `count` more transactions. */
  announce(encoder: GPUCommandEncoder, count: number): void {
    if (this.#lastCount?.count !== count)
      this.#lastCount = { count, buffer: this.#bufferOf(Uint32Array.of(count)) };
    encoder.copyBufferToBuffer(
      this.#lastCount.buffer,
      0,
      this.#state,
      Field.Arriving * WORD_BYTES,
      WORD_BYTES,
    );
  }

  /** Adds the transactions that were announced. A column that is null is in place already. */
  append(encoder: GPUCommandEncoder, columns: readonly (Column | null)[], count: number): void {
    const { pipelines, workgroupSize } = this.#store;
    const { copyColumn, admit, geometry } = this.program;
    const sources = columns.map((column) => column && this.#bindable(encoder, column, count));
    const pass = encoder.beginComputePass({ label: 'weft append' });
    pass.setBindGroup(0, this.#appendGroup);
    sources.forEach((source, index) => {
      if (!source) return;
      const number = this.#store.columnNumber(geometry.outcomeColumns + index);
      pass.setPipeline(copyColumn);
      pass.setBindGroup(1, pipelines.bind(pipelines.appendSource, [source, number]));
      pass.dispatchWorkgroups(Math.min(Math.ceil(count / workgroupSize), MOST_COPYING_WORKGROUPS));
    });
    pass.setPipeline(admit);
    pass.dispatchWorkgroups(1);
    pass.end();
  }

  /** Makes all the transactions of a lane that is no ring pending again, with the arguments that they have. */
  rewind(): void {
    const { session } = this.#store;
    session.submit((encoder) => encoder.clearBuffer(this.#state));
    session.upload(this.#state, 0, this.#firstHeader);
    session.submit((encoder) => this.append(encoder, [], this.rows));
  }

  recordConduct(pass: GPUComputePassEncoder): void {
    pass.setBindGroup(0, this.#roundGroup);
    pass.setBindGroup(1, this.#dispatchGroup);
    pass.setPipeline(this.program.conduct);
    pass.dispatchWorkgroups(1);
  }

  /** `conduct` must have run since the lane last changed. */
  recordRound(pass: GPUComputePassEncoder): void {
    pass.setBindGroup(0, this.#roundGroup);
    for (const { pipeline, over } of this.program.steps) {
      pass.setPipeline(pipeline);
      pass.dispatchWorkgroupsIndirect(this.#dispatches, DISPATCH_OFFSETS[over]);
    }
    this.recordConduct(pass);
  }

  destroy(): void {
    for (const buffer of [this.#state, this.#columns, this.#dispatches, this.#lastCount?.buffer])
      buffer?.destroy();
    this.#store.logs.giveBack(this.#logs);
  }

  // The two below make buffers for commands that the application submits when it likes, so nobody destroys them.

  #bindable(encoder: GPUCommandEncoder, column: Column, count: number): GPUBufferBinding {
    const size = count * WORD_BYTES;
    if (isOnHost(column)) return { buffer: this.#bufferOf(column.subarray(0, count)) };
    if (canBind(column)) return { buffer: column.buffer, offset: column.offset, size };
    const buffer = this.#store.session.createBuffer('column', count);
    encoder.copyBufferToBuffer(column.buffer, column.offset, buffer, 0, size);
    return { buffer };
  }

  #bufferOf(values: Exclude<Column, Span>): GPUBuffer {
    const buffer = this.#store.session.createBuffer('values', values.length);
    this.#store.session.upload(buffer, 0, values);
    return buffer;
  }
}

export function statusFrom(header: ArrayBuffer): LaneStatus {
  const words = new Uint32Array(header);
  const countAt = (field: Field): number => words[field] + words[field + 1] * 2 ** 32;
  return {
    pending: words[Field.Waiting] + ((words[Field.End] - words[Field.Next]) >>> 0),
    submitted: countAt(Field.Submitted),
    attempts: countAt(Field.Attempts),
    rounds: countAt(Field.Rounds),
    serialized: countAt(Field.Serialized),
    failed: countAt(Field.Failed),
    faults: words[Field.Faults],
  };
}

export function totalOf(statuses: readonly LaneStatus[], field: keyof LaneStatus): number {
  return statuses.reduce((sum, status) => sum + status[field], 0);
}
