// Records rounds, and drives lanes to their end. The GPU sizes each round; the host only guesses how many there
// will be. A round too many is empty and costs little; too few cost another read-back.

import { WeftError } from '../errors.js';
import { type Lane, type LaneStatus, statusFrom } from './lane.js';
import type { Program } from './program.js';
import type { Span } from './session.js';
import type { Store } from './store.js';

/** Some drivers' watchdogs time a whole command buffer, and every round may hold a serial drain. */
const ROUNDS_PER_SUBMIT = 16;
const MOST_ROUNDS_PER_READBACK = 16384;
/** For the last losers, who need a round or two of their own. */
const SPARE_ROUNDS = 3;
const MARGIN = 1.2;
/** Of the rounds at a hot spot. The others look whether it has passed. */
const SERIAL_SHARE = 0.75;
/** How fast the window grows when nothing conflicts. */
const WINDOW_GROWTH = 4;

/** Enough rounds for `count` transactions that seldom conflict. */
export function roundsIfCalm({ geometry, steps }: Program, count: number): number {
  if (geometry.largestWindow === 0) return Math.ceil(count / geometry.drainLimit);
  if (!geometry.hasDeviceRounds) return Math.ceil(count / geometry.workgroupStint) + SPARE_ROUNDS;
  const canLose = steps.length > 1;
  let rounds = 0;
  let left = canLose ? count * MARGIN : count;
  for (
    let window = geometry.firstWindow;
    left > 0 && window < geometry.largestWindow;
    window *= WINDOW_GROWTH
  ) {
    left -= window;
    rounds++;
  }
  return rounds + Math.ceil(Math.max(left, 0) / geometry.largestWindow) + (canLose ? SPARE_ROUNDS : 0);
}

/** One round for each entry of `turns`, which may name a lane many times. */
export function recordRounds(
  store: Store,
  encoder: GPUCommandEncoder,
  starting: readonly Lane[],
  turns: readonly Lane[],
): void {
  const begin = (): GPUComputePassEncoder => encoder.beginComputePass({ label: 'weft rounds' });
  let pass = begin();
  for (const lane of starting) lane.recordConduct(pass);
  for (const lane of turns) {
    if (store.countRound()) {
      pass.end();
      store.zeroTable(encoder);
      pass = begin();
    }
    lane.recordRound(pass);
  }
  pass.end();
}

/** A dispatch of servers may last as long as a drain, so it counts as a round. */
function roundsPerSubmit(lanes: readonly Lane[]): number {
  const servings = lanes.map(({ program }) => program.steps.filter(({ over }) => over === 'servers').length);
  return Math.ceil(ROUNDS_PER_SUBMIT / Math.max(1, ...servings));
}

/** Spreads each lane's rounds evenly among the others', so that the batches of a run advance together. */
function takeTurns(lanes: readonly Lane[], rounds: readonly number[]): Lane[] {
  const turns = lanes.flatMap((lane, index) =>
    Array.from({ length: rounds[index] }, (_, round) => ({ lane, time: (round + 0.5) / rounds[index] })),
  );
  return turns.sort((a, b) => a.time - b.time).map(({ lane }) => lane);
}

export interface Finished {
  readonly statuses: readonly LaneStatus[];
  /** The contents of the spans that were asked for. */
  readonly contents: readonly ArrayBuffer[];
  readonly readbacks: number;
  /** How often the lanes ran, if they commit to a threads' heap. */
  readonly runs?: number;
}

/** Runs the lanes until nothing is pending, then reads `spans`. `counts` says what is pending at the start. */
export async function finishLanes(
  store: Store,
  lanes: readonly Lane[],
  counts: readonly number[],
  spans: readonly Span[],
): Promise<Finished> {
  const { session } = store;
  const perSubmit = roundsPerSubmit(lanes);
  let pending = counts;
  let submitted = counts;
  let rounds = lanes.map((lane, index) =>
    Math.min(roundsIfCalm(lane.program, counts[index]), MOST_ROUNDS_PER_READBACK),
  );
  for (let readbacks = 1; ; readbacks++) {
    const turns = takeTurns(lanes, rounds);
    const submitRounds = (): void => {
      for (let first = 0; first < turns.length; first += perSubmit) {
        const starting = first === 0 ? lanes : [];
        session.submit((encoder) =>
          recordRounds(store, encoder, starting, turns.slice(first, first + perSubmit)),
        );
      }
    };
    // The spans are copied every time, in the hope of being done: that is cheaper than waiting once more.
    const [statuses, contents] = await session.readBack(
      [...lanes.map((lane) => lane.header), ...spans],
      (copyOf) => {
        const found = lanes.map((lane) => statusFrom(copyOf(lane.header)));
        return [found, found.every((status) => status.pending === 0) ? spans.map(copyOf) : null] as const;
      },
      submitRounds,
    );
    if (contents) return { statuses, contents, readbacks };

    rounds = statuses.map((status, index) => {
      const done = pending[index] - status.pending;
      // A render loop may have added to its lane in the meantime, and then there is no pace to go by.
      if (done <= 0 && status.submitted !== submitted[index])
        return roundsIfCalm(lanes[index].program, status.pending);
      if (done <= 0 && status.pending > 0) throw stalledError();
      // Serial stints start short and double, so the first rounds at a hot spot understate the pace of the rest.
      const isHot = readbacks === 1 && 2 * status.serialized > status.submitted - status.pending;
      const leastPace = isHot ? SERIAL_SHARE * lanes[index].program.geometry.drainLimit : 0;
      return roundsAtPace(status.pending, Math.max(done / rounds[index], leastPace), readbacks);
    });
    pending = statuses.map((status) => status.pending);
    submitted = statuses.map((status) => status.submitted);
  }
}

/** The margin doubles with each guess that falls short, so that there are few whatever the batch does. */
function roundsAtPace(pending: number, pace: number, guesses: number): number {
  if (pending === 0) return 0;
  const expected = Math.ceil((pending / pace) * MARGIN * 2 ** (guesses - 1));
  return Math.min(Math.min(expected, pending) + SPARE_ROUNDS, MOST_ROUNDS_PER_READBACK);
}

function stalledError(): WeftError {
  return new WeftError(
    'DEVICE_FAILED',
    'The GPU ran its rounds and finished no transaction. Its driver may be at fault.',
  );
}
