import { NodeBuffer } from './node-buffer.js';

/** Node's string calls mishandle offsets past this. */
const MOST_NEAR_BYTES = 2 ** 31 - 1;

/** A window on memory, which may be shared. Offsets count from its start and need no alignment. */
export class Bytes {
  readonly u8: Uint8Array;
  readonly view: DataView;
  /** As far as Node's string calls reach. */
  readonly near: Buffer | undefined;

  constructor(buffer: ArrayBufferLike, offset: number, length: number) {
    this.u8 = new Uint8Array(buffer, offset, length);
    this.view = new DataView(buffer, offset, length);
    this.near = NodeBuffer?.from(buffer, offset, Math.min(length, MOST_NEAR_BYTES));
  }
}

/** Up to here a loop is done before a native copy has begun. */
const LONGEST_LOOPED_COPY = 128;
const WORD_BYTES = 4;
/** From here on, Node's copy makes up for its slower start. */
const SHORTEST_NODE_COPY = 256;

/**
 * To or from shared memory, V8's `set` and `slice` go byte by byte unless both sides are aligned alike.
 * Node's `fill`, with a pattern as long as its target, is a plain memcpy: up to 25 times as fast.
 */
export function setBytes(source: Uint8Array, target: Uint8Array, offset: number): void {
  if (!NodeBuffer || source.length < SHORTEST_NODE_COPY) target.set(source, offset);
  else NodeBuffer.from(target.buffer, target.byteOffset + offset, source.length).fill(source);
}

/** A copy that has a whole unshared buffer to itself. */
export function copyOfBytes({ u8 }: Bytes, start: number, end: number): Uint8Array<ArrayBuffer> {
  if (!NodeBuffer || end - start < SHORTEST_NODE_COPY) return u8.slice(start, end);
  return new Uint8Array(NodeBuffer.allocUnsafeSlow(end - start).fill(u8.subarray(start, end)).buffer);
}

export function copyBytes(source: Bytes, start: number, length: number, target: Bytes, offset: number): void {
  if (length > LONGEST_LOOPED_COPY) {
    setBytes(source.u8.subarray(start, start + length), target.u8, offset);
    return;
  }
  const from = source.view;
  const to = target.view;
  let done = 0;
  for (; done + WORD_BYTES <= length; done += WORD_BYTES) {
    to.setInt32(offset + done, from.getInt32(start + done, true), true);
  }
  for (; done < length; done++) to.setUint8(offset + done, from.getUint8(start + done));
}
