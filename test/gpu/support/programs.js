// Random programs for a small machine with one register and three arrays, and what they do on the host.
// An instruction is one word: operand (22) | sweeps, strays, if odd, follows (4) | array (2) | operation (4).

export const ARRAYS = [
  { name: 'ints', type: 'i32' },
  { name: 'uints', type: 'u32' },
  { name: 'floats', type: 'f32' },
];
export const ARRAY_LENGTH = 50_000;
/** The longest three arrays that fit in workgroup memory. */
export const LOCAL_LENGTH = 1216;
export const PROGRAM_LENGTH = 8;

export const Operation = { Skip: 0, Get: 1, Set: 2, Add: 3, Abort: 4 };
export const Flag = {
  /** The index depends on what has been read. */
  Follows: 1 << 6,
  /** Runs only if the register is odd. */
  IfOdd: 1 << 7,
  /** The index is past the end. */
  Strays: 1 << 8,
  /** Touches SWEEP_LENGTH words in a row. */
  Sweeps: 1 << 9,
};

/** A sweep overflows any log and nothing else fills one, whether or not an engine counts a write as a read too. */
export const LIMITS = { maxReads: 12, maxWrites: 8 };
export const SWEEP_LENGTH = 30;

export function decode(instruction) {
  return { operation: instruction & 15, array: (instruction >>> 4) & 3, operand: instruction >>> 10 };
}

/** The same instruction on the first array. */
export const onFirstArray = (instruction) => (instruction & ~(3 << 4)) >>> 0;

const encode = (operation, array, operand, flags = 0) =>
  (operation | (array << 4) | flags | (operand << 10)) >>> 0;
const { Get, Set: Put, Add, Abort } = Operation;

function freeProgram(random, operations, faults) {
  const program = [];
  for (let length = 1 + random.below(PROGRAM_LENGTH); length > 0; length--) {
    const revisits = program.length > 0 && random.chance(0.35);
    const { array, operand } = revisits
      ? decode(random.pick(program))
      : { array: random.below(ARRAYS.length), operand: random.below(2 ** 22) };
    const operation = random.pick(operations);
    let flags = (random.chance(0.2) ? Flag.Follows : 0) | (random.chance(0.25) ? Flag.IfOdd : 0);
    if (operation === Abort) flags = Flag.IfOdd;
    else if (random.chance(faults))
      flags |= random.pick(operation === Add ? [Flag.Strays] : [Flag.Strays, Flag.Sweeps]);
    program.push(encode(operation, array, operand, flags));
  }
  return program;
}

const EVERYTHING = [Get, Get, Get, Get, Get, Put, Put, Put, Add, Add, Add, Abort];

/** Each makes one program. */
export const STYLES = {
  free: (random) => freeProgram(random, EVERYTHING, 0),
  faulty: (random) => freeProgram(random, EVERYTHING, 0.08),
  withoutAdds: (random) => freeProgram(random, [Get, Get, Get, Put, Put], 0),
  /** Fits limits of four, with which logs are kept in registers. */
  short: (random) => freeProgram(random, EVERYTHING, 0).slice(0, 4),
  blindWrites: (random) => freeProgram(random, [Put], 0),
  mostlyAdds: (random) => freeProgram(random, random.chance(0.9) ? [Add] : [Add, Put, Get], 0),
  writeSkew(random) {
    const [array, first, second] = [
      random.below(ARRAYS.length),
      random.below(2 ** 22),
      random.below(2 ** 22),
    ];
    return [encode(Get, array, first), encode(Get, array, second), encode(Put, array, first)];
  },
  readOnly: (random) => freeProgram(random, [Get], 0.03),
};

export function randomArrays(random, length = ARRAY_LENGTH) {
  const words = () => Uint32Array.from({ length }, () => random.below(2 ** 32));
  return {
    ints: new Int32Array(words().buffer),
    uints: words(),
    floats: Float32Array.from(words(), floatOf),
  };
}

/** Exact, while sums of these are rounded, and so show their order. */
function floatOf(word) {
  return (word >>> 8) / 1024;
}

const scratch = new Float32Array(1);
const scratchBits = new Uint32Array(scratch.buffer);

function bitsOf(array, value) {
  if (ARRAYS[array].type !== 'f32') return value >>> 0;
  scratch[0] = value;
  return scratchBits[0];
}

/**
 * Runs one transaction on `memory`, a list of the three arrays. Indices stay below `span`, which sets the contention.
 * Gives its result, and the cause if it failed.
 */
export function runOnHost(memory, { program, seed, span, readOnly }) {
  const undo = [];
  const rollBack = () => undo.reverse().forEach(([values, index, old]) => (values[index] = old));
  const fail = (cause) => (rollBack(), { result: 0, cause });
  let register = seed;
  let aborted = false;

  for (const instruction of program) {
    const { operation, array, operand } = decode(instruction);
    if (operation === Operation.Skip || (instruction & Flag.IfOdd && register % 2 === 0)) continue;
    if (operation === Abort) {
      aborted = true;
      break;
    }
    if (instruction & Flag.Strays) return fail('index');
    if (instruction & Flag.Sweeps && !readOnly) return fail(operation === Get ? 'maxReads' : 'maxWrites');

    const values = memory[array];
    const first = ((operand + seed + (instruction & Flag.Follows ? register : 0)) >>> 0) % span;
    for (let step = 0; step < (instruction & Flag.Sweeps ? SWEEP_LENGTH : 1); step++) {
      const index = (first + step) % values.length;
      if (operation === Get) {
        register = (register ^ bitsOf(array, values[index])) >>> 0;
      } else {
        const value = ARRAYS[array].type === 'f32' ? floatOf(register) : register;
        undo.push([values, index, values[index]]);
        values[index] = operation === Add ? values[index] + value : value;
      }
      register = Math.imul(register ^ (register >>> 15), 0x2c1b3c6d) >>> 0;
    }
  }
  if (aborted) rollBack();
  return { result: register };
}
