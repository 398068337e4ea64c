// Which lanes of a warp run next: the stack of regions that they have entered (lane.ts says what those mean).

import { Kind } from '../operation.js';
import { type Lane, SCRATCHPAD } from './lane.js';

interface Frame {
  lanes: Lane[];
  /** Those that go on when the frame is next on top: from its start, or from the end of a region within it. */
  waiting: Lane[];
  /** What the warp's time is counted under. */
  phase: string;
}

/** Splits lanes into groups of equal keys, in the order of each group's lowest lane. */
function groupBy(lanes: Lane[], keyOf: (lane: Lane) => unknown): Lane[][] {
  const first = keyOf(lanes[0]);
  if (lanes.every((lane) => keyOf(lane) === first)) return [lanes];
  const groups = new Map<unknown, Lane[]>();
  for (const lane of lanes) {
    const key = keyOf(lane);
    if (!groups.get(key)?.push(lane)) groups.set(key, [lane]);
  }
  return [...groups.values()];
}

const instructionOf = ({ operation }: Lane): number =>
  2 * operation.kind + (operation.address >= SCRATCHPAD ? 1 : 0);
const isDeferring = (lane: Lane): boolean => lane.operation.kind === Kind.Defer;
const regionOf = (lane: Lane): string => lane.operation.name;
const handlerOf = (lane: Lane): unknown => lane.handler;

export class SimtStack {
  /** How often its lanes have gone different ways. */
  divergences = 0;
  /** How often they have entered regions, together or not. */
  branches = 0;
  readonly #frames: Frame[];
  /** The instructions that are left of this round, the next one last. */
  #round: Lane[][] = [];

  constructor(lanes: Lane[]) {
    this.#frames = [{ lanes, waiting: lanes, phase: 'outside' }];
  }

  get phase(): string {
    return this.#frames.at(-1)?.phase ?? 'outside';
  }

  /** Each region's lanes, from the outermost on. Those that have yet to start lie below the one that runs. */
  regions(): number[][] {
    return this.#frames.map(({ lanes }) => lanes.map(({ index }) => index));
  }

  /** The lanes of the next instruction, or null once all have ended. The caller resumes them when it is done. */
  next(): Lane[] | null {
    const frames = this.#frames;
    while (frames.length > 0) {
      const frame = frames[frames.length - 1];
      const lanes = this.#round.pop();
      if (lanes === undefined) {
        this.#plan(frame);
      } else if (lanes[0].operation.kind === Kind.Mark) {
        frame.phase = lanes[0].operation.name;
        for (const lane of lanes) lane.resume();
      } else {
        return lanes;
      }
    }
    return null;
  }

  /** Lanes catch up before any goes on to what needs them together. */
  #plan(frame: Frame): void {
    const { waiting } = frame;
    frame.waiting = [];
    for (const lane of waiting) lane.resume();
    let earliest = Kind.Leave;
    for (const { operation } of frame.lanes) {
      if (operation.kind === Kind.Defer) return this.#defer(frame.lanes.filter(isDeferring));
      if (operation.kind < earliest) earliest = operation.kind;
    }
    if (earliest === Kind.Leave) return void this.#frames.pop();
    const last = earliest < Kind.Enter ? Kind.Enter - 1 : earliest;
    const lanes = frame.lanes.filter(({ operation }) => operation.kind <= last);
    if (earliest === Kind.Enter) this.#enter(frame, lanes);
    else this.#round = groupBy(lanes, earliest === Kind.Together ? handlerOf : instructionOf).reverse();
  }

  #enter(frame: Frame, lanes: Lane[]): void {
    frame.waiting = lanes;
    const groups = groupBy(lanes, regionOf);
    this.branches++;
    if (groups.length > 1) this.divergences++;
    for (const group of groups.reverse()) {
      const { name, value } = group[0].operation;
      this.#frames.push({ lanes: group, waiting: group, phase: value === 1 ? name : frame.phase });
    }
  }

  /** Gives the lanes copies of the frames that they leave, beneath the originals. */
  #defer(lanes: Lane[]): void {
    const frames = this.#frames;
    const left = frames
      .filter((frame) => frame.lanes.includes(lanes[0]))
      .slice(Math.max(lanes[0].operation.value, 1));
    if (left.length === 0) return lanes.forEach((lane) => lane.resume());
    const stays = (lane: Lane): boolean => !lanes.includes(lane);
    frames.splice(frames.indexOf(left[0]), 0, ...left.map(({ phase }) => ({ lanes, waiting: lanes, phase })));
    for (const frame of left) {
      frame.lanes = frame.lanes.filter(stays);
      frame.waiting = frame.waiting.filter(stays);
    }
  }
}
