// The one kernel whose addresses depend on its data.

import { range } from '../../../banks/hash.js';
import type { Random } from '../../random.js';
import { tiledKernel } from './tiled.js';

const THREADS = 256;
const PIXELS = 16 * THREADS;
const LEVELS = 256;
/** The most that a pixel differs from the one before it. */
const GRAIN = 4;

/** Neighbours are alike, as in a photograph. */
function pixelsOf(random: Random): number[] {
  let level = random.below(LEVELS);
  return range(PIXELS).map(
    () => (level = Math.min(Math.max(level + random.below(2 * GRAIN + 1) - GRAIN, 0), LEVELS - 1)),
  );
}

export const HISTOGRAM = tiledKernel(
  'bank-histogram',
  'Counts 4,096 pixels by atomic additions to several copies of a histogram, and sums the copies',
  {
    histogramBins: { default: 64, choices: [32, 64, 128, 256], help: 'Bins' },
    histogramCopies: {
      default: 32,
      min: 1,
      max: 32,
      help: 'Copies, one after another, which the threads use in turn',
    },
  },
  ({ histogramBins: bins, histogramCopies: copies }) => {
    const binOf = (pixel: number): number => Math.floor((pixel * bins) / LEVELS);
    return {
      threads: THREADS,
      scratchpadWords: bins * copies,
      input: pixelsOf,
      answer(pixels) {
        const counts = range(bins).fill(0);
        for (const pixel of pixels) counts[binOf(pixel)]++;
        return counts;
      },
      *program(lane, memory) {
        for (let word = lane.rank; word < bins * copies; word += THREADS) yield* memory.store(word, 0);
        yield lane.barrier();
        for (let at = lane.rank; at < PIXELS; at += THREADS) {
          const bin = binOf(yield memory.read(at));
          yield memory.compute(1);
          yield* memory.increment((lane.rank % copies) * bins + bin);
        }
        yield lane.barrier();
        yield* lane.when(lane.rank < bins, function* () {
          let count = 0;
          for (let copy = 0; copy < copies; copy++) {
            count += yield* memory.load(copy * bins + lane.rank);
            yield memory.compute(1);
          }
          yield memory.write(lane.rank, count);
        });
      },
    };
  },
);
