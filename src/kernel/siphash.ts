// SipHash-1-3, by Aumasson and Bernstein: which messages collide cannot be told without the key.

import { WORD_BYTES } from './layout';

const FINAL_ROUNDS: usize = 3;

/** Reads up to a word past the message's end. One loop, so that the state stays in registers. */
export function sipHash(message: usize, bytes: usize, k0: u64, k1: u64): u64 {
  /* eslint-disable no-loss-of-precision -- AssemblyScript keeps all 64 bits of a literal. */
  let v0 = k0 ^ 0x736f6d6570736575;
  let v1 = k1 ^ 0x646f72616e646f6d;
  let v2 = k0 ^ 0x6c7967656e657261;
  let v3 = k1 ^ 0x7465646279746573;
  /* eslint-enable no-loss-of-precision */
  const words = bytes / WORD_BYTES;
  const tailMask = ((1 as u64) << (((bytes % WORD_BYTES) * 8) as u64)) - 1;
  const lastWord = (load<u64>(message + words * WORD_BYTES) & tailMask) | ((bytes as u64) << 56);
  for (let round: usize = 0; round <= words + FINAL_ROUNDS; round++) {
    let word: u64 = 0;
    if (round < words) word = load<u64>(message + round * WORD_BYTES);
    else if (round === words) word = lastWord;
    else if (round === words + 1) v2 ^= 0xff;

    v3 ^= word;
    v0 += v1;
    v1 = rotl<u64>(v1, 13) ^ v0;
    v0 = rotl<u64>(v0, 32);
    v2 += v3;
    v3 = rotl<u64>(v3, 16) ^ v2;
    v0 += v3;
    v3 = rotl<u64>(v3, 21) ^ v0;
    v2 += v1;
    v1 = rotl<u64>(v1, 17) ^ v2;
    v2 = rotl<u64>(v2, 32);
    v0 ^= word;
  }
  return v0 ^ v1 ^ v2 ^ v3;
}
