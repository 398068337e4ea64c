// Integer programs: some written to sit on each edge, and random ones that pay no heed to the rules.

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

const VOCABULARY = {
  i32: {
    names: ['a', 'b'],
    literals: ['(-1)', '(-2147483648)'],
    shift: '>>',
    unary: ['~', ' -', 'Math.abs'],
  },
  u32: { names: ['u', 'v'], literals: [2 ** 31, 2 ** 32 - 1], shift: '>>>', unary: ['~', 'd.i32'] },
};
const LITERALS = [1, 3, 31, 65537, 2 ** 31 - 1];
const OPERATORS = ['+', '-', '*', '%', '&', '|', '^', '<<', '>>'];
const COMPARISONS = ['<', '<=', '>', '>=', '===', '!=='];
const CALLS = ['div', 'rem', 'Math.imul', 'Math.min', 'Math.max'];

/** It is mostly of one type, and wraps only some of its parts, so that many are refused and many are not. */
export function randomProgram(random) {
  const type = random.pick(['i32', 'u32']);
  const { names, literals, shift, unary } = VOCABULARY[type];
  const operator = () => random.pick([...OPERATORS, shift]);
  const variables = [...names];

  function expression(depth) {
    if (depth === 0) return random.pick(random.chance(0.05) ? ['a', 'u'] : variables);
    const left = () => expression(depth - 1);
    const right = () =>
      random.chance(0.4) ? random.pick([...LITERALS, ...literals]) : expression(random.below(depth));
    const text = random.pick([
      () => `(${left()} ${operator()} ${right()})`,
      () => `(${left()} ${operator()} ${right()})`,
      () => `${random.pick(CALLS)}(${left()}, ${right()})`,
      () => `${random.pick(unary)}(${left()})`,
      () => `(${left()} ${random.pick(COMPARISONS)} ${right()} ? ${left()} : ${right()})`,
    ])();
    return random.chance(0.4) ? `d.${type}(${text})` : text;
  }

  const first = `${random.pick(['const', 'let'])} x = ${expression(1)};`;
  variables.push('x');
  const change = first.startsWith('let') && random.chance(0.4) ? `x ${operator()}= ${expression(0)};` : '';
  // The remainder shows a difference above the low 32 bits, which the wrapped result would hide.
  return `${first} ${change} const y = ${expression(2)}; return d.u32(y + y % 1009);`;
}

/** A module with a body for each program, and `combined(wanted)`, which runs the one numbered `kind` if it is wanted. */
export function moduleOf(programs) {
  const each = (line) => programs.map(line).join('\n');
  return `
const signed = array('signed', 'i32');
const unsigned = array('unsigned', 'u32');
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
