import { decode, Decoder, encode, Encoder, type ExtensionCodecType } from '@msgpack/msgpack';
import { Bytes, copyBytes, copyOfBytes } from './bytes.js';
import { MAX_VALUE_ITEMS } from './limits.js';
import { damagedValue } from './refusal.js';

const INPUT_BYTES = 2 ** 14;
const LONGEST_STREAMED_MESSAGE = INPUT_BYTES / 8;
/** The encoder's buffer only grows, so one large value would cost a thread that memory for good. */
const LONGEST_KEPT_OUTPUT = 2 ** 19;

/** The default would apply whatever extensions the user's program has registered. */
const NO_EXTENSIONS: ExtensionCodecType<undefined> = { tryToEncode: () => null, decode: () => null };
const OPTIONS = {
  extensionCodec: NO_EXTENSIONS,
  maxDepth: Infinity,
  maxArrayLength: 2 * MAX_VALUE_ITEMS + 1,
};

let encoder = new Encoder(OPTIONS);

/** Gives bytes in the encoder's own buffer, which the next call overwrites. */
export function encodeMessage(message: unknown): Uint8Array {
  const bytes = encoder.encodeSharedRef(message);
  if (bytes.length > LONGEST_KEPT_OUTPUT) encoder = new Encoder(OPTIONS);
  return bytes;
}

// Giving the decoder a buffer takes longer than decoding a small message. So small ones are copied end to end into one
// buffer, each just before the decoder is asked for the next message there.
const input = new Bytes(new ArrayBuffer(INPUT_BYTES), 0, INPUT_BYTES);
let messages: Iterator<unknown>;
let inputUsed = INPUT_BYTES;

/** Follows each message, and shows that the decoder stopped there. Any rare number would do. */
const END = -0x2b5e17c9;
const endBytes = encode(END).slice();
const end = new Bytes(endBytes.buffer, 0, endBytes.length);

export function decodeMessage(source: Bytes, start: number, length: number): unknown {
  if (length > LONGEST_STREAMED_MESSAGE) return decode(copyOfBytes(source, start, start + length), OPTIONS);
  let offset = inputUsed;
  // Stays so if anything throws, as a stack overflow may, and the next call then starts afresh.
  inputUsed = INPUT_BYTES;
  const room = length + endBytes.length;
  if (offset + room > INPUT_BYTES) {
    messages = new Decoder(OPTIONS).decodeMulti(input.u8.fill(0));
    offset = 0;
  }
  copyBytes(source, start, length, input, offset);
  copyBytes(end, 0, endBytes.length, input, offset + length);
  const message: unknown = messages.next().value;
  if (messages.next().value !== END) throw damagedValue();
  inputUsed = offset + room;
  return message;
}
