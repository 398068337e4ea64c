// A heap's use of its device: calls in order, buffers, read-backs, and the device's errors as Weft's.

import { describe, WeftError } from '../errors.js';
import { MAP_READ, Usage } from './flags.js';
import { type ScalarArray, WORD_BYTES } from './scalars.js';

/** Addresses are words, with the top bit spare. */
const LARGEST_BUFFER = 2 ** 32;

export interface Span {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly size: number;
}

export class Session {
  /** The most bytes that a shader can bind as one buffer. */
  readonly largestBuffer: number;
  /** Set by the device, through an object that does not keep the heap alive. */
  readonly #loss: { info?: GPUDeviceLostInfo } = {};
  #closed = false;
  #lastCall: Promise<unknown> = Promise.resolve();
  #callsPending = 0;

  constructor(readonly device: GPUDevice) {
    if (typeof device?.createComputePipelineAsync !== 'function') {
      throw new WeftError(
        'BAD_ARGUMENT',
        `A heap needs a GPUDevice, not ${describe(device)}. Await requestDevice() for one.`,
      );
    }
    this.largestBuffer = Math.min(
      device.limits.maxStorageBufferBindingSize,
      device.limits.maxBufferSize,
      LARGEST_BUFFER,
    );
    watchForLoss(device, this.#loss);
  }

  checkUsable(): void {
    if (this.#closed) throw new WeftError('CLOSED', 'This GPU heap has been destroyed. Create another.');
    this.#checkNotLost();
  }

  /** Refuses later calls. `release` runs when the earlier ones are over. */
  close(release: () => void): void {
    if (this.#closed) return;
    this.#closed = true;
    this.afterPendingCalls(release);
  }

  afterPendingCalls(action: () => void): void {
    void this.inBriefTurn(async () => action());
  }

  /**
   * As `inTurn`, for a call that submits all its work at once. Later calls do not wait for its answer, so they keep
   * their place among the application's own submits.
   */
  async inBriefTurn<T>(call: () => Promise<T>): Promise<T> {
    if (this.#callsPending === 0) return call();
    const { answer } = await this.inTurn(async () => ({ answer: call() }));
    return answer;
  }

  /** Runs `call` when the earlier ones are over: at once if there are none, so that it precedes the caller's next submit. */
  inTurn<T>(call: () => Promise<T>): Promise<T> {
    const start = async (): Promise<T> => {
      try {
        return await call();
      } finally {
        this.#callsPending--;
      }
    };
    const result = this.#callsPending++ === 0 ? start() : this.#lastCall.then(start);
    this.#lastCall = result.catch(() => undefined);
    return result;
  }

  checkFits(words: number, subject: string, remedy: string): void {
    if (words * WORD_BYTES <= this.largestBuffer) return;
    throw new WeftError(
      'TOO_LARGE',
      `${subject} would take ${words * WORD_BYTES} bytes, and this device binds at most ${this.largestBuffer}. ${remedy}`,
    );
  }

  createBuffer(label: string, words: number, usage: number = Usage.Working): GPUBuffer {
    return this.device.createBuffer({ label: `weft ${label}`, size: Math.max(words, 1) * WORD_BYTES, usage });
  }

  /** Takes its copy of `values` at once. */
  upload(buffer: GPUBuffer, word: number, values: ScalarArray): void {
    if (values.length === 0) return;
    // Not every implementation reads from shared memory.
    const own = values.buffer instanceof ArrayBuffer ? values : values.slice();
    this.device.queue.writeBuffer(
      buffer,
      word * WORD_BYTES,
      own.buffer as ArrayBuffer,
      own.byteOffset,
      own.byteLength,
    );
  }

  submit(record: (encoder: GPUCommandEncoder) => void): void {
    const encoder = this.device.createCommandEncoder();
    record(encoder);
    this.device.queue.submit([encoder.finish()]);
  }

  /** Runs `work` at once, and rejects if the device refuses any of it. */
  async checked<T>(work: () => T): Promise<T> {
    const { device } = this;
    this.#checkNotLost();
    device.pushErrorScope('validation');
    device.pushErrorScope('out-of-memory');
    let result: T;
    let refusals: Promise<(GPUError | null)[]>;
    try {
      result = work();
    } finally {
      refusals = Promise.all([device.popErrorScope(), device.popErrorScope()]);
    }
    const refusal = (await this.orLoss(refusals)).find((error) => error !== null);
    if (refusal)
      throw new WeftError('DEVICE_FAILED', `The GPU refused the work: ${refusal.message}`, {
        cause: refusal,
      });
    return result;
  }

  /** Submits `work`, then reads `spans`. `use` gets a way to copy each out, and may leave those that it does not need. */
  async readBack<T>(
    spans: readonly Span[],
    use: (copyOf: (span: Span) => ArrayBuffer) => T,
    work?: () => void,
  ): Promise<T> {
    const staging = new Map<Span, GPUBuffer>();
    try {
      await this.checked(() => {
        work?.();
        this.submit((encoder) => {
          for (const span of spans) {
            const target = this.createBuffer(
              'read-back',
              span.size / WORD_BYTES,
              Usage.MapRead | Usage.CopyTarget,
            );
            staging.set(span, target);
            encoder.copyBufferToBuffer(span.buffer, span.offset, target, 0, span.size);
          }
        });
      });
      await this.orLoss(Promise.all([...staging.values()].map((buffer) => buffer.mapAsync(MAP_READ))));
      return use((span) => (staging.get(span) as GPUBuffer).getMappedRange().slice(0, span.size));
    } finally {
      for (const buffer of staging.values()) buffer.destroy();
    }
  }

  /** A lost device answers some requests as if all were well and fails others, so the loss is checked either way. */
  async orLoss<T>(request: Promise<T>): Promise<T> {
    try {
      return await request;
    } catch (cause) {
      // The news of a loss may come just after the failure.
      await new Promise((resolve) => setTimeout(resolve));
      throw new WeftError('DEVICE_FAILED', `The GPU failed: ${String(cause)}`, { cause });
    } finally {
      this.#checkNotLost();
    }
  }

  #checkNotLost(): void {
    const { info } = this.#loss;
    if (!info) return;
    throw new WeftError(
      'DEVICE_LOST',
      `The GPU device is lost, and the arrays that were on it (${info.message || info.reason}). Request a new device and create the heap again.`,
    );
  }
}

function watchForLoss(device: GPUDevice, loss: { info?: GPUDeviceLostInfo }): void {
  void device.lost.then((info) => (loss.info = info));
}
