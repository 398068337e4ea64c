// The programs of programs.js in WGSL. Compiling is slow, so most run on an interpreter that takes them as arguments.

import { ARRAYS, decode, Flag, LIMITS, Operation, PROGRAM_LENGTH, SWEEP_LENGTH } from './programs.js';

export const INSTRUCTION_NAMES = Array.from({ length: PROGRAM_LENGTH }, (_, index) => `instruction${index}`);

const FUNCTIONS = /* wgsl */ `
  fn stir(word: u32) -> u32 { return (word ^ (word >> 15u)) * 0x2c1b3c6du; }
  fn as_i32(word: u32) -> i32 { return bitcast<i32>(word); }
  fn as_u32(word: u32) -> u32 { return word; }
  fn as_f32(word: u32) -> f32 { return f32(word >> 8u) * ${1 / 1024}; }`;

function access(operation, array, index) {
  const { name, type } = ARRAYS[array];
  if (operation === Operation.Get) return `state ^= bitcast<u32>(${name}_get(${index}));`;
  return `${name}_${operation === Operation.Set ? 'set' : 'add'}(${index}, as_${type}(state));`;
}

/** Options for `define`. Each access in a body is compiled apart, so one for `oneArray` compiles much sooner. */
export function interpreter({ readOnly, oneArray }) {
  const arrays = oneArray ? ARRAYS.slice(0, 1) : ARRAYS;
  const operations = readOnly ? [Operation.Get] : [Operation.Get, Operation.Set, Operation.Add];
  const cases = operations.flatMap((operation) =>
    arrays.map((_, array) => `case ${operation | (array << 4)}u: { ${access(operation, array, 'index')} }`),
  );
  return {
    args: Object.fromEntries(['seed', 'span', ...INSTRUCTION_NAMES].map((name) => [name, 'u32'])),
    returns: 'u32',
    readOnly,
    ...LIMITS,
    functions: FUNCTIONS,
    body: /* wgsl */ `
      var program = array(${INSTRUCTION_NAMES.map((name) => `args.${name}`).join(', ')});
      var state = args.seed;
      for (var counter = 0u; counter < ${PROGRAM_LENGTH}u && program[counter] != 0u; counter++) {
        let instruction = program[counter];
        if ((instruction & ${Flag.IfOdd}u) != 0u && state % 2u == 0u) { continue; }
        if ((instruction & 15u) == ${Operation.Abort}u) {
          tx_abort();
          return state;
        }
        let followed = select(0u, state, (instruction & ${Flag.Follows}u) != 0u);
        let first = ((instruction >> 10u) + args.seed + followed) % args.span;
        let beyond = select(0u, ints_length(), (instruction & ${Flag.Strays}u) != 0u);
        let steps = select(1u, ${SWEEP_LENGTH}u, (instruction & ${Flag.Sweeps}u) != 0u);
        for (var taken = 0u; taken < steps; taken++) {
          let index = (first + taken) % ints_length() + beyond;
          switch (instruction & 63u) {
            ${cases.join('\n')}
            default: {}
          }
          state = stir(state);
        }
      }
      return state;`,
  };
}

/** Options for `define`: one program, which neither strays nor sweeps, as straight code. */
export function compiled(program) {
  const statements = program.map((instruction) => {
    const { operation, array, operand } = decode(instruction);
    const index = `(${operand}u + args.seed${instruction & Flag.Follows ? ' + state' : ''}) % args.span`;
    const action =
      operation === Operation.Abort
        ? 'tx_abort(); return state;'
        : `${access(operation, array, index)} state = stir(state);`;
    return instruction & Flag.IfOdd ? `if (state % 2u == 1u) { ${action} }` : action;
  });
  return {
    args: { seed: 'u32', span: 'u32' },
    returns: 'u32',
    functions: FUNCTIONS,
    body: ['var state = args.seed;', ...statements, 'return state;'].join('\n'),
  };
}
