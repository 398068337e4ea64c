import type { Options, ValuesOf } from '../../options.js';
import type { DesignContext } from '../../run/design.js';
import { KILO_OPTIONS } from '../kilo/options.js';
import { WARP_CAP_OPTIONS } from '../parts/warp-cap.js';

const ERRATA = ['unset-bound', 'lowered-stamp', 'forgotten-commits', 'stale-start'] as const;

/** The defaults are those of the paper's Table 2 and section 4.3. */
export const GPU_SI_OPTIONS = {
  ...WARP_CAP_OPTIONS,
  commitUnitCycles: KILO_OPTIONS.commitUnitCycles,
  oracle: {
    default: false,
    help: 'An exact graph in place of the tables: free, with any number of writers, and with free copies',
  },
  snapshots: { default: 8, min: 2, max: 1024, help: 'How many versions of the data there is room for' },
  stampIncrement: {
    default: 10,
    min: 1,
    max: 2 ** 20,
    help: 'How far ahead a predecessor post-dates itself',
  },
  writerLoses: {
    default: 'newcomer',
    choices: ['newcomer', 'larger-id'],
    help: 'Which of two running writers of a word aborts',
  },
  writerEntries: { default: 3000, min: 1, help: 'The size of the writer table' },
  readerEntries: { default: 87_856, min: 1, help: 'The size of the reader list' },
  stampBits: { default: 24, min: 4, max: 48, help: 'The width of a logical stamp' },
  versionTimeBits: { default: 32, min: 8, max: 48, help: "The width of a version's time of creation" },
  rowCopyCycles: { default: 95, help: 'How long a subarray takes to copy a row of 2 KiB: 68 ns' },
  subarrays: { default: 64, min: 1, help: 'How many rows a partition copies at once' },
  printed: { default: false, help: 'Follows the paper to the letter, with all its flaws' },
  erratum: { default: 'none', choices: ['none', ...ERRATA], help: 'Leaves just this flaw of the paper in' },
} as const satisfies Options;

export type GpuSiOptions = ValuesOf<typeof GPU_SI_OPTIONS>;

export type Context = Pick<DesignContext<GpuSiOptions>, 'options' | 'count' | 'itemName' | 'threadName'>;

export function hasErratum({ printed, erratum }: GpuSiOptions, name: (typeof ERRATA)[number]): boolean {
  return printed || erratum === name;
}
