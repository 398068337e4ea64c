// Kernels whose stride doubles or halves from step to step.

import { range } from '../../../banks/hash.js';
import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { sum } from '../../statistics.js';
import { randomBytes, tiledKernel, type TileMemory } from './tiled.js';

const THREADS = 256;
const PAIRED_WORDS = 2 * THREADS;
const WALSH_WORDS = 4 * THREADS;

/** 1, 2, 4 and so on, below `limit`. */
function doublings(limit: number): number[] {
  return range(Math.log2(limit)).map((step) => 2 ** step);
}

function* copyIn(lane: Lane, memory: TileMemory, words: number): Steps {
  for (let word = lane.rank; word < words; word += THREADS)
    yield* memory.store(word, yield memory.read(word));
  yield lane.barrier();
}

function* copyOut(lane: Lane, memory: TileMemory, words: number): Steps {
  for (let word = lane.rank; word < words; word += THREADS)
    yield memory.write(word, yield* memory.load(word));
}

/** Adds one word to another in the lanes that take part, and waits for the block. */
function* addStep(lane: Lane, memory: TileMemory, takesPart: boolean, from: number, to: number): Steps {
  yield* lane.when(takesPart, function* () {
    const sum = (yield* memory.load(to)) + (yield* memory.load(from));
    yield memory.compute(1);
    yield* memory.store(to, sum);
  });
  yield lane.barrier();
}

export const REDUCTION = tiledKernel(
  'bank-reduction',
  'Sums 256 words by a tree with interleaved addresses',
  {},
  () => ({
    threads: THREADS,
    scratchpadWords: THREADS,
    input: randomBytes(THREADS),
    answer: (input) => [sum(input)],
    *program(lane, memory) {
      yield* copyIn(lane, memory, THREADS);
      for (const stride of doublings(THREADS)) {
        const word = 2 * stride * lane.rank;
        yield* addStep(lane, memory, word < THREADS, word + stride, word);
      }
      yield* lane.when(lane.rank === 0, () => copyOut(lane, memory, 1));
    },
  }),
);

export const SCAN = tiledKernel(
  'bank-scan',
  'The running sums of 512 words, up a tree and down again',
  {},
  () => ({
    threads: THREADS,
    scratchpadWords: PAIRED_WORDS,
    input: randomBytes(PAIRED_WORDS),
    answer: (input) => input.map((_, at) => sum(input.slice(0, at + 1))),
    *program(lane, memory) {
      yield* copyIn(lane, memory, PAIRED_WORDS);
      for (const stride of doublings(PAIRED_WORDS)) {
        const word = 2 * stride * (lane.rank + 1) - 1;
        yield* addStep(lane, memory, word < PAIRED_WORDS, word - stride, word);
      }
      for (const stride of doublings(THREADS).reverse()) {
        const word = 2 * stride * (lane.rank + 1) - 1;
        yield* addStep(lane, memory, word + stride < PAIRED_WORDS, word, word + stride);
      }
      yield* copyOut(lane, memory, PAIRED_WORDS);
    },
  }),
);

function walshTransform(values: readonly number[]): number[] {
  if (values.length === 1) return [...values];
  const half = values.length / 2;
  const [low, high] = [values.slice(0, half), values.slice(half)].map(walshTransform);
  return [...low.map((value, at) => value + high[at]), ...low.map((value, at) => value - high[at])];
}

export const WALSH = tiledKernel(
  'bank-walsh',
  'The fast Walsh transform of 1,024 words, four to a butterfly',
  {},
  () => ({
    threads: THREADS,
    scratchpadWords: WALSH_WORDS,
    input: randomBytes(WALSH_WORDS),
    answer: walshTransform,
    *program(lane, memory) {
      yield* copyIn(lane, memory, WALSH_WORDS);
      for (let stride = THREADS; stride >= 1; stride /= 4) {
        const low = lane.rank % stride;
        const words = range(4).map((quarter) => 4 * (lane.rank - low) + low + quarter * stride);
        const values: number[] = [];
        for (const word of words) values.push(yield* memory.load(word));
        const [a, b, c, d] = values;
        const results = [a + b + (c + d), a - b + (c - d), a + b - (c + d), a - b - (c - d)];
        yield memory.compute(8);
        for (const [at, word] of words.entries()) yield* memory.store(word, results[at]);
        yield lane.barrier();
      }
      yield* copyOut(lane, memory, WALSH_WORDS);
    },
  }),
);
