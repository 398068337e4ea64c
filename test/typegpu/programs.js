// Integer programs that sit on each edge, and the module that holds them and the random ones.

/** Each must be accepted. `a` and `b` are i32, `u` and `v` are u32. */
export const EDGES = [
  'return d.u32(div(a, b));',
  'return div(u, v);',
  'return d.u32(rem(a, b));',
  'return rem(u, v);',
  'return d.u32(a % 7 + a % -1);',
  'return d.u32(Math.imul(a, b) + Math.imul(b, -2147483648));',
  'return d.u32(u * 65537 - v);',
  'return d.u32(d.i32(a + b) < a);',
  'return d.u32(d.u32(u - v) > u);',
  'return d.u32((a << b) ^ (a >> u));',
  'return d.u32((u >>> v) + (u << v) + (~u >>> 3));',
  'return d.u32(Math.abs(a) - Math.min(a, b) + Math.max(-b & 255, 9));',
  'return d.u32(a + u);',
  'return d.u32((d.i32(1) << 31) + div(-2147483648, -1) + d.i32(d.u32(3) << 31) + a);',
  'return d.u32(div(a, d.i32(1) ^ 1) + (b << ~d.i32(1)) + rem(a, ~d.i32(-1)));',
  'for (let i = 0; i < 2; i++) { const a = i; signed.add(0, a); } const i = a; return d.u32(i);',
  'const big = 2147483647; return d.u32(d.i32(big + big) < big);',
  'signed.add(u & 7, a); unsigned.add(v % unsigned.length, u); return unsigned.get(v & 7);',
  'signed.set(u & 7, a * 3 + u); unsigned.set(b & 7, -a); return d.u32(signed.get(v & 7));',
  'signed.add(0, 1); return unsigned.get(a + 1);',
  'unsigned.add(1, v); const seen = unsigned.get(1); if (a < b) { abort(); } return seen;',
  'let sum = 0; for (let i = d.u32(0); i < signed.length; i++) sum = d.i32(sum + signed.get(i)); return d.u32(sum);',
  'let x = u; for (let i = b & 3; i >= 0; i--) { if (i === 2) continue; x = d.u32(x ^ (x << 13)); x >>>= 1; } return x;',
  'let n = u; let steps = 0; while (true) { if (n === 0) break; n = div(n, 10); steps = d.i32(steps + 1); } return d.u32(steps);',
];

export const EXTREMES = [0, 1, 2, 7, 31, 32, 33, 2 ** 24 + 1, 2 ** 31 - 1, 2 ** 31, 2 ** 31 + 1, -2, -1];

/** A module with a body for each program, and `combined(wanted)`, which runs the one numbered `kind` if it is wanted. */
export function moduleOf(programs) {
  const each = (line) => programs.map(line).join('\n');
  return `
const signed = array('signed', 'i32');
const unsigned = array('unsigned', 'u32');
const SEVEN = 7;
const MOST = 4294967295;
const YES = true;
const NO = false;
const same = (x) => { 'use gpu'; return x; };
const larger = (x, y) => { 'use gpu'; if (x > y) return x; return y; };
const bump = (by) => { 'use gpu'; unsigned.add(0, by); return unsigned.get(0); };
const giveUpIf = (wanted) => { 'use gpu'; if (wanted) abort(); return wanted; };
export const options = { args: { kind: 'u32', a: 'i32', b: 'i32', u: 'u32', v: 'u32' }, returns: 'u32' };
${each((code, n) => `const p${n} = ({ a, b, u, v }) => { 'use gpu'; ${code} };`)}
export const bodyOf = (kind) => {
  const program = [${each((_, n) => `p${n},`)}][kind];
  return (all) => { 'use gpu'; return program(all); };
};
export const combined = (wanted) => transaction({ ...options, body: (all) => {
  'use gpu';
  ${each((_, n) => `if (wanted.p${n} && all.kind === ${n}) return p${n}(all);`)}
  return 0;
} });`;
}
