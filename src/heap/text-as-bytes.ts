/** Bytes as scripts/bytes-as-text.js spells them: each is a digit, after at most one prefix. */
export interface SpeltBytes {
  readonly prefixes: string;
  readonly digits: string;
  /** The bytes that the digits stand for: first alone, and then after each prefix. */
  readonly ranked: readonly number[];
  readonly text: string;
}

const ASCII_CHARACTERS = 128;

export function textAsBytes({ prefixes, digits, ranked, text }: SpeltBytes): Uint8Array<ArrayBuffer> {
  const ranks = new Uint8Array(ASCII_CHARACTERS);
  for (let i = 0; i < digits.length; i++) ranks[digits.charCodeAt(i)] = i;
  for (let i = 0; i < prefixes.length; i++) ranks[prefixes.charCodeAt(i)] = (i + 1) * digits.length;
  const characters = new TextEncoder().encode(text);
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let i = 0, end = text.length, firstPrefix = digits.length; i < end;) {
    const rank = ranks[characters[i++]];
    bytes[length++] = ranked[rank < firstPrefix ? rank : rank + ranks[characters[i++]]];
  }
  return bytes.subarray(0, length);
}
