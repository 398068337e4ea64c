// The sizes that follow from a definition and an engine's plan for it. None depends on the device, so neither
// does the course of a run.

import type { Definition } from './definition.js';
import { LARGEST_WINDOW, MOST_OWNERS, type Plan } from './engines/engine.js';
import { clamp, powerOfTwoFrom } from './sizes.js';
import type { Constants } from './wgsl/library.js';

export const MOST_BATCHES = 4096;
/** Stamps keep `epoch + 1` in 15 bits, and each batch of a run may have planned one more round. */
export const LAST_EPOCH = 2 ** 15 - 1 - MOST_BATCHES;

const LOG_TILE = 32;
/** 64 MiB, half of what every device can bind. */
const LOG_BUDGET_WORDS = 2 ** 24;
const HEADER_ROWS = 2;
const SMALLEST_WINDOW = 64;
export const FIRST_WINDOW = 1024;
/** Logged accesses in one serial dispatch: a small fraction of a second, far short of a driver's watchdog. */
const DRAIN_ACCESSES = 2 ** 18;
const MOST_DRAINED = 4096;
/** Loop turns after which a serial dispatch takes no more transactions, and those that a round aims to stay within. */
const TURNS_PER_DRAIN = 2 ** 18;
const TURNS_PER_ROUND = 2 ** 26;
/** A read-only body has no limit on its reads, so a serial dispatch takes few. */
const MOST_READ_ONLY_DRAINED = 64;
/** A workgroup has 32 invocations, so its stint may be longer than a serial one. */
const SERIAL_DISPATCHES_PER_STINT = 4;
const FEWEST_IN_STINT = 1024;
const MOST_WORKGROUP_ROUNDS = 2048;
const LONGEST_IN_ONE_WORD = 8;
const LARGEST_FILTER_WORDS = 64;
const CHAIN_BUCKETS = LARGEST_FILTER_WORDS * 32;
/** A longer log would fill its filter, and be searched from the start at every access. */
const LONGEST_UNCHAINED = CHAIN_BUCKETS / 2;

export class Geometry {
  readonly largestWindow: number;
  readonly firstWindow: number;
  /** The most transactions that `conduct` runs in one dispatch. */
  readonly drainLimit: number;
  /** The most that one workgroup runs in one dispatch. */
  readonly workgroupStint: number;
  readonly hasDeviceRounds: boolean;
  /** The verdicts, and the results if there are any, come before the arguments. */
  readonly outcomeColumns: number;
  readonly columns: number;
  readonly constants: Constants;
  readonly #logRows: number;

  constructor({ args, returns, readOnly }: Definition, plan: Plan, workgroupSize: number) {
    const { readCapacity, writeCapacity, engineRows = 0 } = plan;
    const hasPhases = plan.phases.length > 0;
    const keepsLog = hasPhases || readCapacity + writeCapacity + engineRows > 0;
    const readChainRows = readOnly ? 0 : chainRows(readCapacity);
    const writeChainRows = chainRows(writeCapacity);
    const readChainRow = HEADER_ROWS + 2 * writeCapacity + readCapacity + engineRows;
    this.#logRows = keepsLog ? readChainRow + readChainRows + writeChainRows : 0;
    const affordable = Math.floor(LOG_BUDGET_WORDS / this.#logRows / LOG_TILE) * LOG_TILE;
    this.largestWindow = Math.min(plan.largestWindow ?? Infinity, LARGEST_WINDOW, affordable);
    const smallestWindow = Math.min(plan.fixedWindow ? Infinity : SMALLEST_WINDOW, this.largestWindow);
    this.firstWindow = clamp(plan.firstWindow ?? FIRST_WINDOW, smallestWindow, this.largestWindow);
    this.drainLimit = readOnly
      ? MOST_READ_ONLY_DRAINED
      : clamp(Math.floor(DRAIN_ACCESSES / (readCapacity + writeCapacity)), 1, MOST_DRAINED);
    this.workgroupStint = Math.max(SERIAL_DISPATCHES_PER_STINT * this.drainLimit, FEWEST_IN_STINT);
    this.hasDeviceRounds = plan.executeFiles.length > 0;
    this.outcomeColumns = returns ? 2 : 1;
    this.columns = this.outcomeColumns + args.length;

    this.constants = {
      OWNERS: MOST_OWNERS,
      MOST_WORKGROUP_ROUNDS,
      WORTHWHILE_IN_WORKGROUP: worthwhileInWorkgroup(plan),
      ...plan.constants,
      WORKGROUP_SIZE: workgroupSize,
      LAST_EPOCH,
      LOG_TILE,
      LOG_ROWS: this.#logRows,
      READ_CAPACITY: readCapacity,
      WRITE_CAPACITY: writeCapacity,
      READ_FILTER_WORDS: readOnly ? 1 : filterWords(readCapacity),
      WRITE_FILTER_WORDS: filterWords(writeCapacity),
      CHAIN_BUCKETS,
      CHAINS_READS: readChainRows > 0,
      CHAINS_WRITES: writeChainRows > 0,
      READ_CHAIN_ROW: readChainRow,
      WRITE_CHAIN_ROW: readChainRow + readChainRows,
      READ_ONLY: readOnly,
      HAS_RESULT: returns !== undefined,
      FIRST_ARGUMENT_COLUMN: this.outcomeColumns,
      HAS_PHASES: hasPhases,
      HAS_DEVICE_ROUNDS: this.hasDeviceRounds,
      HAS_STINTS: plan.stintFiles !== undefined,
      WORKGROUP_STINT: this.workgroupStint,
      SERVERS: plan.servers ?? 0,
      DEFERS_ADDS: plan.defersAdds ?? false,
      DRAINS_HOT_SPOTS: plan.drainsHotSpots ?? false,
      STEPS_PER_ROUND: plan.stepsPerRound,
      SMALLEST_WINDOW: smallestWindow,
      LARGEST_WINDOW: this.largestWindow,
      TURNS_PER_DRAIN,
      TURNS_PER_ROUND,
      DRAIN_LIMIT: this.drainLimit,
    };
  }

  /** How many of a batch's transactions can be in one round, or waiting after one. */
  slotsFor(count: number): number {
    return clamp(Math.min(count, this.largestWindow), 1, LARGEST_WINDOW);
  }

  logWordsFor(count: number): number {
    return Math.ceil(this.slotsFor(count) / LOG_TILE) * LOG_TILE * this.#logRows;
  }
}

/**
 * The commits below which a workgroup's round is not worth its barriers. A transfer reaches it from about 170 keys on.
 * Longer transactions conflict more and cost more, so fewer of them will do.
 */
function worthwhileInWorkgroup({ readCapacity, writeCapacity }: Plan): number {
  return clamp(Math.floor(72 / Math.max(readCapacity * writeCapacity, 1)), 3, 18);
}

/** Sixteen bits for each entry: a false hit costs a search of the log. The shortest make do with one register. */
function filterWords(capacity: number): number {
  return capacity <= LONGEST_IN_ONE_WORD ? 1 : Math.min(powerOfTwoFrom(capacity / 2), LARGEST_FILTER_WORDS);
}

function chainRows(capacity: number): number {
  return capacity > LONGEST_UNCHAINED ? CHAIN_BUCKETS + capacity : 0;
}
