// A thread of the SIMT machine, and the operations that only it has.
//
// A generator has no program counter, so control flow that matters is written with `region`, `when` and `loop`. Lanes
// that enter regions of different keys run one group after the other, and all wait at the end until the last has left.
// Between such points the lanes of a region each do one operation a round, and those of one kind are one instruction.

import { WeftError } from '../../../errors.js';
import type { Random } from '../../random.js';
import { Kind, type Operation, type Steps } from '../operation.js';
import { RegionThread } from '../region-thread.js';
import type { Dependences } from './scoreboard.js';

/** Addresses from here on are in the scratchpad of the thread's own block. */
export const SCRATCHPAD = 2 ** 30;

/** An instruction that all the lanes of a region do together. Its handler must call `finish`, at once or later. */
export interface WarpCall {
  readonly lanes: readonly Lane[];
  /** The warp's number in the whole machine. */
  readonly warp: number;
  readonly core: number;
  /** The warp goes on at `time`, each lane with its `result`. Its wait is counted under `cause`. */
  finish(time: number, cause: string): void;
}

export type Collective = (call: WarpCall) => void;

interface Place {
  /** The warp's number in the whole machine. */
  readonly warp: number;
  readonly block: number;
  /** Within the warp. */
  readonly index: number;
  /** Within the block. */
  readonly rank: number;
}

/** What every machine's lanes have in common, built into it. */
export interface BuiltIns {
  readonly ballot: Collective;
  readonly shuffle: Collective;
  readonly barrier: Collective;
}

export class Lane extends RegionThread implements Place {
  readonly warp: number;
  readonly block: number;
  readonly index: number;
  readonly rank: number;
  /** The core that its block was last placed on. */
  core = 0;
  /** What its pending operation will give. */
  result = 0;
  handler: Collective | null = null;
  /** The registers of its pending operation, if that is `overlapped`. */
  dependences: Dependences | null = null;

  constructor(
    id: number,
    random: Random,
    place: Place,
    private readonly builtIns: BuiltIns,
  ) {
    super(id, random);
    this.warp = place.warp;
    this.block = place.block;
    this.index = place.index;
    this.rank = place.rank;
  }

  /** How many regions it is in. */
  get depth(): number {
    return this.callers.length;
  }

  get isAtBarrier(): boolean {
    return this.operation.kind === Kind.Together && this.handler === this.builtIns.barrier;
  }

  /** A branch. Lanes that do not take it wait for those that do. */
  when(condition: boolean, steps: () => Steps<unknown>): Steps<unknown> {
    return condition ? this.region('then', steps()) : this.region('else', nothing());
  }

  /** Repeats `pass` while it returns true. Lanes that are done wait for the rest, as they do on a GPU. */
  loop(pass: () => Steps<boolean>): Steps {
    return this.region('loop', this.#passes(pass));
  }

  /**
   * Steps aside until the other lanes have left the region that was the innermost when `depth` was as given. The lanes
   * that step aside together then go on together, before that region ends.
   */
  defer(depth: number): Operation {
    return this.prepare(Kind.Defer, 0, depth);
  }

  /**
   * Lets the warp go on while an access, or work, is under way. It waits instead at the first instruction that names the
   * register which this one writes, or that is not overlapped. The first lane of an instruction speaks for all.
   */
  overlapped(operation: Operation, dependences: Dependences): Operation {
    this.dependences = dependences;
    return operation;
  }

  /** Through L1, for data that does not change or that no other core writes. */
  loadCached(address: number): Operation {
    return this.prepare(Kind.LoadCached, address, 0);
  }

  /** A store that stays in L1, for a thread's private memory, such as its logs. */
  storePrivate(address: number, value: number): Operation {
    return this.prepare(Kind.StorePrivate, address, value);
  }

  /** As `waitWhile`, but the warp goes on once any of its lanes sees a change. */
  waitAny(address: number, value: number): Operation {
    return this.prepare(Kind.WaitAny, address, value);
  }

  /** Gives a bit for each of the region's lanes whose condition holds, by index. Only for 32 lanes or fewer. */
  ballot(condition: boolean): Operation {
    return this.together(this.builtIns.ballot, condition ? 1 : 0);
  }

  /** Gives the `value` of the lane of that index, or this lane's own if that one is not in the region. */
  shuffle(value: number, index: number): Operation {
    this.operation.expected = index;
    return this.together(this.builtIns.shuffle, value);
  }

  /** Waits for the other warps of the block that have not ended. */
  barrier(): Operation {
    return this.together(this.builtIns.barrier);
  }

  /** For simulated hardware. The handler finds each lane's argument in `lane.operation.value`. */
  together(handler: Collective, argument: number = 0): Operation {
    this.handler = handler;
    return this.prepare(Kind.Together, 0, argument);
  }

  /** Runs the program up to its next operation. One that has ended waits as if at the end of every region. */
  resume(): void {
    const { result, operation } = this;
    this.result = 0;
    this.dependences = null;
    if (this.program === null) return;
    if (operation.inner !== null) {
      this.callers.push(this.program);
      this.program = operation.inner;
      operation.inner = null;
    }
    try {
      const step = this.program.next(result);
      if (!step.done) return;
      this.outcome = step.value;
      this.hasThrown = false;
    } catch (error) {
      // A mistake ends the run at once. The lanes might never reconverge, if this one holds a lock.
      if (this.callers.length === 0 || error instanceof WeftError) throw error;
      this.outcome = error;
      this.hasThrown = true;
    }
    this.program = this.callers.pop() ?? null;
    this.prepare(Kind.Leave, 0, 0);
  }

  *#passes(pass: () => Steps<boolean>): Steps {
    while (yield* this.region('pass', pass()));
  }
}

function* nothing(): Steps {}
