// A warp: it does one instruction for a group of its lanes, and then waits until that is complete, or if it is
// overlapped, until the next one's registers are. An access takes effect when it is issued, so memory is sequentially
// consistent, and a fence only takes time.

import type { Random } from '../../random.js';
import { Kind } from '../operation.js';
import type { Events } from './events.js';
import { type Collective, type Lane, SCRATCHPAD } from './lane.js';
import { type MemorySystem, Use } from './memory-system.js';
import type { SimtOptions } from './options.js';
import { type Dependences, Scoreboard } from './scoreboard.js';
import { SimtStack } from './simt-stack.js';
import type { Tally } from './tally.js';
import type { Issuable, WarpScheduler } from './warp-scheduler.js';
import type { Words } from './words.js';

/** The parts of the machine that every warp uses. */
export interface Hardware {
  readonly options: SimtOptions;
  readonly events: Events;
  readonly words: Words;
  readonly memorySystem: MemorySystem;
  readonly tally: Tally;
  readonly random: Random;
}

interface Residence {
  readonly core: number;
  /** Its place among the core's warps, which no other has while its block lasts. */
  readonly slot: number;
  readonly scheduler: WarpScheduler;
  readonly age: number;
  /** Where its block's scratchpad is kept, and its size. */
  readonly scratchpad: number;
  readonly scratchpadWords: number;
  ended(): void;
}

export class Warp implements Issuable {
  readonly id: number;
  readonly age: number;
  readonly stack: SimtStack;
  /** The lanes of the instruction that it is on, or null once it has ended. */
  active: Lane[] | null = null;
  /** The lanes of that instruction that still spin. */
  spinning: Lane[] = [];
  /** What it is waiting for, since when, and in which phase. */
  cause = 'issue';
  #since: number;
  #phase = 'outside';
  /** When its last store will have been acknowledged. */
  #storesDoneAt = 0;
  /** Null until it first overlaps an instruction. */
  #scoreboard: Scoreboard | null = null;
  /** The count of operations when it last issued. */
  ranAt = 0;
  /** What its first active lane last accessed. */
  lastAddress = 0;

  constructor(
    readonly lanes: Lane[],
    private readonly hardware: Hardware,
    readonly residence: Residence,
  ) {
    this.id = lanes[0].warp;
    this.age = residence.age;
    this.stack = new SimtStack(lanes);
    this.#since = hardware.events.now;
    residence.scheduler.admit(this);
    hardware.events.at(this.#since, this.#fetch);
  }

  /** Where a lane's address is in the machine's words. */
  locate(address: number): number {
    const { scratchpad, scratchpadWords } = this.residence;
    const offset = address - SCRATCHPAD;
    return this.hardware.words.checked(
      offset >= 0 && offset < scratchpadWords ? scratchpad + offset : address,
    );
  }

  issue(): number {
    const { options, events, tally } = this.hardware;
    const lanes = this.active as Lane[];
    const { kind } = lanes[0].operation;
    this.#account('issue');
    tally.issue(lanes[0].operation);
    this.ranAt = tally.operations += lanes.length;
    const soon = events.now + options.aluCycles;
    if (kind === Kind.Work || kind === Kind.Pause || kind === Kind.Special) return this.#compute(lanes, kind);
    if (kind === Kind.Together) this.#callTogether(lanes);
    else if (kind === Kind.WaitWhile || kind === Kind.WaitAny) this.#spin(lanes, kind);
    else if (kind === Kind.Fence) this.#complete(Math.max(soon, this.#storesDoneAt), 'fence');
    else if (kind === Kind.Park) this.cause = 'parked';
    else this.#access(lanes, kind);
    return options.issueCycles;
  }

  unpark(): void {
    if (this.cause === 'parked') this.#complete(this.hardware.events.now, 'idle');
  }

  readonly #fetch = (): void => {
    this.#account(this.cause);
    this.#advance();
    if (this.#scoreboard === null) this.#present();
    else this.#awaitRegisters(this.#scoreboard, this.hardware.events.now);
  };

  #advance(): void {
    const { branches, divergences } = this.stack;
    this.active = this.stack.next();
    this.#phase = this.stack.phase;
    this.hardware.tally.branches += this.stack.branches - branches;
    this.hardware.tally.divergences += this.stack.divergences - divergences;
  }

  /** Offers its next instruction to the scheduler, or ends. */
  #present(): void {
    const { scheduler } = this.residence;
    this.cause = 'issue';
    if (this.active !== null) return scheduler.add(this);
    scheduler.retire(this);
    this.residence.ended();
  }

  #awaitRegisters(scoreboard: Scoreboard, earliest: number): void {
    const { readyAt, cause } = scoreboard.awaitedBy(this.active?.[0].dependences ?? null);
    this.cause = readyAt > earliest ? cause : 'issue';
    if (this.cause === 'memory') this.#waitForLoad(readyAt);
    this.hardware.events.at(Math.max(readyAt, earliest), this.#registersReady);
  }

  readonly #registersReady = (): void => {
    this.#account(this.cause);
    this.#present();
  };

  #waitForLoad(until: number): void {
    this.residence.scheduler.policy.waitsForLoad?.(this, this.hardware.events.now, until);
  }

  #account(cause: string): void {
    const { events, tally } = this.hardware;
    tally.spend(this, cause, this.#phase, this.#since, events.now);
    this.#since = events.now;
  }

  /** Resumes the lanes at once, since the code after an operation belongs to its instant. */
  #complete(time: number, cause: string): void {
    this.cause = cause;
    for (const lane of this.active as Lane[]) lane.resume();
    this.hardware.events.at(time + this.#jitter(), this.#fetch);
  }

  /** Goes on to the next instruction, while this one's result is on its way. */
  #overlap({ writes, endsRegion }: Dependences, time: number, cause: string): void {
    const { events, options } = this.hardware;
    const scoreboard = (this.#scoreboard ??= new Scoreboard());
    const readyAt = time + this.#jitter();
    scoreboard.expect(writes, { readyAt, cause });
    if (endsRegion) this.residence.scheduler.policy.hinted?.(this, events.now, readyAt);
    for (const lane of this.active as Lane[]) lane.resume();
    this.#advance();
    this.#awaitRegisters(scoreboard, events.now + options.issueCycles);
  }

  #jitter(): number {
    const { options, random } = this.hardware;
    return options.jitter > 0 ? random.below(options.jitter) >> random.below(8) : 0;
  }

  /** Ends an instruction whose result is there at `time`. */
  #deliver(time: number, cause: string): void {
    const { dependences } = (this.active as Lane[])[0];
    if (dependences !== null) return this.#overlap(dependences, time, cause);
    if (cause === 'memory') this.#waitForLoad(time);
    this.#complete(time, cause);
  }

  /** Work is a chain of dependent instructions, whose turns at the scheduler are taken all at once. */
  #compute(lanes: Lane[], kind: Kind): number {
    const { options, events } = this.hardware;
    let cycles = options.issueCycles;
    for (const lane of lanes) {
      cycles = Math.max(cycles, lane.operation.value);
      if (kind === Kind.Special) lane.result = (lane.operation.action as () => number)();
    }
    this.#deliver(events.now + cycles, kind === Kind.Pause ? 'backoff' : 'compute');
    if (kind !== Kind.Work) return options.issueCycles;
    const links = Math.ceil(cycles / options.aluCycles);
    this.hardware.tally.arithmetic += links;
    return options.issueCycles * links;
  }

  #callTogether(lanes: Lane[]): void {
    const { events } = this.hardware;
    this.cause = 'hardware';
    (lanes[0].handler as Collective)({
      lanes,
      warp: this.id,
      core: this.residence.core,
      finish: (time, cause) => events.at(time, () => this.#complete(time, cause)),
    });
  }

  #access(lanes: Lane[], kind: Kind): void {
    const { words, events, options } = this.hardware;
    for (const lane of lanes) {
      const { address, value, expected } = lane.operation;
      const at = this.locate(address);
      const old = (lane.result = words.peek(at));
      if (kind === Kind.Add) words.poke(at, old + value);
      else if (kind === Kind.Store || kind === Kind.StorePrivate) words.poke(at, value);
      else if (kind === Kind.Cas && old === expected) words.poke(at, value);
    }
    const cause = lanes[0].operation.address >= SCRATCHPAD ? 'scratchpad' : 'memory';
    const done = this.#time(lanes, useOf(kind));
    if (cause === 'scratchpad' || (kind !== Kind.Store && kind !== Kind.StorePrivate))
      return this.#deliver(done, cause);
    if (kind === Kind.Store) this.#storesDoneAt = Math.max(this.#storesDoneAt, done);
    this.#complete(events.now + options.issueCycles, cause);
  }

  #time(lanes: Lane[], use: Use): number {
    const { memorySystem, events } = this.hardware;
    const { core } = this.residence;
    const addresses = lanes.map(({ operation }) => operation.address);
    this.lastAddress = addresses[0];
    if (addresses[0] < SCRATCHPAD) return memorySystem.access(core, addresses, use, events.now);
    const words = addresses.map((address) => address - SCRATCHPAD);
    return memorySystem.accessScratchpad(core, words, use === Use.Atomic, events.now);
  }

  /** Looks once, and again after each change. The looks in between would show nothing, and are left out. */
  #spin(lanes: Lane[], kind: Kind): void {
    const { words, events } = this.hardware;
    const looking = this.spinning.length > 0 ? this.spinning : lanes;
    const done = this.#time(looking, Use.Load);
    const unchanged = looking.filter(
      (lane) => (lane.result = words.peek(this.locate(lane.operation.address))) === lane.operation.value,
    );
    const goesOn = kind === Kind.WaitAny ? unchanged.length < looking.length : unchanged.length === 0;
    this.spinning = goesOn ? [] : unchanged;
    if (goesOn) return this.#complete(done, 'spin');
    this.cause = 'spin';
    words.watch(
      unchanged.map(({ operation }) => this.locate(operation.address)),
      () => events.at(done, this.#lookAgain),
    );
  }

  readonly #lookAgain = (): void => {
    this.#account('spin');
    this.residence.scheduler.add(this);
  };
}

function useOf(kind: Kind): Use {
  if (kind === Kind.Cas || kind === Kind.Add) return Use.Atomic;
  if (kind === Kind.Store) return Use.Store;
  if (kind === Kind.StorePrivate) return Use.PrivateStore;
  return kind === Kind.LoadCached ? Use.CachedLoad : Use.Load;
}
