// What the kernels of the bank hashes share. Each block works on a tile of its own in its scratchpad, and a variant's
// hash is configured from a trace of one block on other data.

import { advise } from '../../../banks/advice.js';
import { type Access, patternsOf, withoutRepeats } from '../../../banks/conflicts.js';
import { bitLength, formatHash, MOST_ADDRESS_BITS, range } from '../../../banks/hash.js';
import type { IndexFunction } from '../../../banks/index-function.js';
import { SEARCHES } from '../../../banks/searches.js';
import type { Operation, Steps } from '../../machine/operation.js';
import { bankBitsOf } from '../../machine/simt/bank-decoder.js';
import { type Lane, SCRATCHPAD } from '../../machine/simt/lane.js';
import { KIB, type SimtOptions, WORD_BYTES } from '../../machine/simt/options.js';
import { Simt } from '../../machine/simt/simt.js';
import type { Options, ValuesOf } from '../../options.js';
import { Random } from '../../random.js';
import { defineKernel, type Kernel } from '../kernel.js';

export const BANK_HASH_PAPER =
  'van den Braak, Gómez-Luna, González-Linares, Corporaal and Guil, Configurable XOR Hash Functions for Banked Scratchpad Memories in GPUs, 2016';

const VARIANTS = {
  none: 'The lowest address bits are the bank',
  fixed: 'Those, XORed with the next as many',
  window: 'A window of address bits, by exhaustive search',
  'xor-window': 'A window XORed with part of another, by exhaustive search',
  'bits-givargis': "Any address bits, by Givargis's heuristic",
  'bits-imbalance': 'Any address bits, by minimum imbalance',
  'pairs-givargis': "Bits or XORed pairs of them, by Givargis's heuristic",
  'pairs-imbalance': 'Bits or XORed pairs of them, by minimum imbalance',
  software: 'No hardware: the program computes the best XOR window before each access',
} satisfies Record<keyof typeof SEARCHES | 'none' | 'fixed' | 'software', string>;

const COMMON_OPTIONS = {
  tiles: { default: 30, min: 1, max: 1024, help: 'Blocks, each with data of its own' },
} as const satisfies Options;

/** The work of one block. */
interface Tile {
  readonly threads: number;
  readonly scratchpadWords: number;
  input(random: Random): number[];
  /** Worked out serially. */
  answer(input: readonly number[]): number[];
  program(lane: Lane, memory: TileMemory): Steps;
}

/** A lane's view of its block's input, output and scratchpad, each indexed from 0. */
export class TileMemory {
  constructor(
    private readonly lane: Lane,
    private readonly input: number,
    private readonly output: number,
    private readonly aluCycles: number,
    private readonly software?: IndexFunction,
  ) {}

  read(index: number): Operation {
    return this.lane.load(this.input + index);
  }

  write(index: number, value: number): Operation {
    return this.lane.store(this.output + index, value);
  }

  compute(instructions: number): Operation {
    return this.lane.work(instructions * this.aluCycles);
  }

  *load(word: number): Steps<number> {
    return yield this.lane.load(yield* this.#locate(word));
  }

  *store(word: number, value: number): Steps {
    yield this.lane.store(yield* this.#locate(word), value);
  }

  *increment(word: number): Steps {
    yield this.lane.add(yield* this.#locate(word), 1);
  }

  *#locate(word: number): Steps<number> {
    if (!this.software?.operations) return SCRATCHPAD + word;
    yield this.compute(this.software.operations);
    return SCRATCHPAD + this.software.places[word];
  }
}

export function tiledKernel<const O extends Options>(
  id: string,
  summary: string,
  ownOptions: O,
  tileOf: (options: ValuesOf<O>) => Tile,
): Kernel {
  return defineKernel<Options>({
    id,
    summary,
    paper: BANK_HASH_PAPER,
    variants: VARIANTS,
    options: { ...COMMON_OPTIONS, ...ownOptions },
    defaults: { scratchpadKiB: 48, l1KiB: 16 },
    run({ options, variant, random, hardware, createMachine, launch }) {
      const tile = tileOf(options as ValuesOf<O>);
      const training = tile.input(new Random(random.word()));
      const { bankHash, software } = configure(variant, hardware, tile, training);
      const inputs = range(Number(options.tiles)).map(() => tile.input(random));
      const machine = createMachine(inputs.length * tile.threads, { blockThreads: tile.threads, bankHash });
      const { program, check } = setUp(machine, tile, inputs, software);
      launch(program);
      return check();
    },
  });
}

/** The variant `none` leaves the machine's option, so that a hash of the user's own can be tried. */
function configure(
  variant: string,
  hardware: SimtOptions,
  tile: Tile,
  training: number[],
): { bankHash: string; software?: IndexFunction } {
  if (variant === 'none') return { bankHash: hardware.bankHash };
  if (variant === 'fixed') return { bankHash: 'fixed' };
  const bankBits = bankBitsOf(hardware);
  const trace = withoutRepeats(traceOf(hardware, tile, training), tile.scratchpadWords);
  if (variant === 'software')
    return {
      bankHash: 'none',
      software: advise(trace, tile.scratchpadWords, bankBits, [SEARCHES['xor-window']]).best.index,
    };
  const addressBits = Math.max(bitLength((hardware.scratchpadKiB * KIB) / WORD_BYTES - 1), bankBits);
  const hash = SEARCHES[variant as keyof typeof SEARCHES].find(patternsOf(trace), {
    addressBits: Math.min(addressBits, MOST_ADDRESS_BITS),
    bankBits,
  });
  return { bankHash: formatHash(hash) };
}

function traceOf(hardware: SimtOptions, tile: Tile, input: number[]): Access[] {
  const machine = new Simt(tile.threads, 1, { ...hardware, cores: 1, blockThreads: tile.threads });
  const trace: Access[] = (machine.memorySystem.scratchpadTrace = []);
  machine.run(machine.threads.map(setUp(machine, tile, [input]).program));
  return trace;
}

function setUp(
  machine: Simt,
  tile: Tile,
  inputs: readonly number[][],
  software?: IndexFunction,
): { program: (lane: Lane) => Steps; check(): string | undefined } {
  const answers = inputs.map((input) => tile.answer(input));
  const [inputWords, outputWords] = [inputs[0].length, answers[0].length];
  const input = machine.allocate('input', inputs.length * inputWords);
  const output = machine.allocate('output', inputs.length * outputWords);
  machine.allocateScratchpad(tile.scratchpadWords);
  inputs.flat().forEach((value, at) => machine.words.poke(input + at, value));
  return {
    program: (lane) =>
      tile.program(
        lane,
        new TileMemory(
          lane,
          input + lane.block * inputWords,
          output + lane.block * outputWords,
          machine.options.aluCycles,
          software,
        ),
      ),
    check() {
      const expected = answers.flat();
      const wrong = expected.findIndex((value, at) => machine.words.peek(output + at) !== value);
      return wrong < 0
        ? undefined
        : `Word ${wrong} of the output is ${machine.words.peek(output + wrong)}, not ${expected[wrong]}.`;
    },
  };
}

export function randomBytes(count: number): Tile['input'] {
  return (random) => range(count).map(() => random.below(256));
}
