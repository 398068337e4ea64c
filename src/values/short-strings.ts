// A call of `String.fromCharCode` with its arguments written out is three times as fast as one through `apply`.
// Joining or slicing the results of fewer such calls would give strings that are slower to use.

export const enum Short {
  MostUnits = 24,
}

const { fromCharCode } = String;

/** It may look at a few bytes past the string, and makes no use of them. */
// prettier-ignore
export function shortLatin1(bytes: Uint8Array, at: number, length: number): string {
  if (length === 0) return '';
  const a = bytes[at], b = bytes[at + 1], c = bytes[at + 2], d = bytes[at + 3];
  if (length === 1) return fromCharCode(a);
  if (length === 2) return fromCharCode(a, b);
  if (length === 3) return fromCharCode(a, b, c);
  if (length === 4) return fromCharCode(a, b, c, d);
  const e = bytes[at + 4], f = bytes[at + 5], g = bytes[at + 6], h = bytes[at + 7];
  if (length === 5) return fromCharCode(a, b, c, d, e);
  if (length === 6) return fromCharCode(a, b, c, d, e, f);
  if (length === 7) return fromCharCode(a, b, c, d, e, f, g);
  if (length === 8) return fromCharCode(a, b, c, d, e, f, g, h);
  const i = bytes[at + 8], j = bytes[at + 9], k = bytes[at + 10], l = bytes[at + 11];
  if (length === 9) return fromCharCode(a, b, c, d, e, f, g, h, i);
  if (length === 10) return fromCharCode(a, b, c, d, e, f, g, h, i, j);
  if (length === 11) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k);
  if (length === 12) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l);
  const m = bytes[at + 12], n = bytes[at + 13], o = bytes[at + 14], p = bytes[at + 15];
  if (length === 13) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m);
  if (length === 14) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n);
  if (length === 15) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o);
  if (length === 16) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p);
  const q = bytes[at + 16], r = bytes[at + 17], s = bytes[at + 18], t = bytes[at + 19];
  if (length === 17) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q);
  if (length === 18) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r);
  if (length === 19) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s);
  if (length === 20) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t);
  const u = bytes[at + 20], v = bytes[at + 21], w = bytes[at + 22], x = bytes[at + 23];
  if (length === 21) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u);
  if (length === 22) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v);
  if (length === 23) return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w);
  return fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x);
}
