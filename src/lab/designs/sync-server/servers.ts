// The server kernel: its warps, its scratchpad, and the protocol for two locks (section 3.3).
//
// A request goes to the owner of its lower lock. The higher is taken first, borrowed if it is another server's, so every
// wait is for a lower id and none is circular. Lanes retry in one loop with the section inside it, so no lane holds a
// lock while it waits for its warp.

import { WeftError } from '../../../errors.js';
import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import { KIB, WORD_BYTES } from '../../machine/simt/options.js';
import type { Section } from '../../run/design.js';
import { lockLoop } from '../parts/lock-loop.js';
import type { Obstacle } from '../parts/obstacle.js';
import { Scratchpad } from '../parts/scratchpad.js';
import { Channel, type Network } from './channel.js';
import { LockTable } from './lock-table.js';
import { HANDLER, type Inbox, LeaderAndFollowers, Peers, type Receiver } from './receivers.js';
import type { Message } from './ring.js';
import { Team } from './team.js';
import { Termination } from './termination.js';

const FREE = 0;
const HELD = 1;
const UNANSWERED = 0;
const GRANTED = 1;

interface Service {
  readonly channel: Channel;
  readonly receiver: Receiver;
  handle(lane: Lane, message: Message, server: number): Steps;
}

export class Servers {
  readonly locks: LockTable;
  readonly termination: Termination;
  readonly #lockRequests: Channel;
  readonly #replies: Channel;
  readonly #unlocks: Channel;
  /** A word for each lane that may borrow, by its rank in the block. */
  readonly #grants: number;
  readonly #services: readonly Service[];
  readonly #scratchpad = new Scratchpad();

  constructor(
    private readonly network: Network,
    /** Each message is a ticket, the lower lock and the higher, which may be the same. */
    private readonly requests: Channel,
    private readonly redeem: (ticket: number) => Section,
  ) {
    const { machine, options, servers } = network;
    const { warpSize, scratchpadKiB } = machine.options;
    const allocate = (words: number): number => this.#scratchpad.allocate(words);
    const receiverOf = (warps: number): Receiver =>
      options.ringReceiver === 'basic' ? new Peers(allocate, warps) : new LeaderAndFollowers(allocate, warps);
    const followers = Math.min(options.followerWarps, warpSize);
    const runners = receiverOf(followers);
    // A warp that waited for room to ask for one lock could be holding another, which the lenders are all waiting for.
    // So half of this ring holds a request from every lane that can make one.
    const leastEntries = 2 * (servers - 1) * followers * warpSize;
    this.#lockRequests = new Channel(
      network,
      { name: 'locks', messageWords: 2, isStaged: true, leastEntries },
      allocate,
    );
    this.#replies = new Channel(network, { name: 'replies', messageWords: 1, isStaged: false }, allocate);
    this.#unlocks = new Channel(network, { name: 'unlocks', messageWords: 1, isStaged: false }, allocate);
    this.#grants = allocate(runners.warps * warpSize);
    this.#services = [
      { channel: requests, receiver: runners, handle: this.#serve.bind(this) },
      {
        channel: this.#lockRequests,
        receiver: receiverOf(Math.ceil(followers / 2)),
        handle: this.#lend.bind(this),
      },
      { channel: this.#replies, receiver: HANDLER, handle: this.#noteGrant.bind(this) },
      { channel: this.#unlocks, receiver: HANDLER, handle: this.#takeBack.bind(this) },
    ];
    this.termination = new Termination(machine, servers, allocate(1));
    const room = (scratchpadKiB * KIB) / WORD_BYTES - this.#scratchpad.words;
    const locks = Math.max(Math.min(options.serverLocks, room), 1);
    this.locks = new LockTable(servers, locks, allocate(locks));
  }

  start(): void {
    const { machine, servers } = this.network;
    // The last warp watches the termination flag.
    const warps = this.#services.reduce((sum, { receiver }) => sum + receiver.warps, 1);
    try {
      for (let server = 0; server < servers; server++)
        machine.startServer(warps * machine.options.warpSize, this.#scratchpad.words, (lane) =>
          this.#run(lane, server),
        );
    } catch (error) {
      if (!(error instanceof WeftError) || error.code !== 'TOO_LARGE') throw error;
      throw new WeftError(
        error.code,
        `${error.message} That block is a server, whose size follows from followerWarps, serverBlocks and stagingEntries.`,
      );
    }
  }

  *#run(lane: Lane, server: number): Steps {
    let warp = Math.floor(lane.rank / this.network.machine.options.warpSize);
    yield lane.mark('server');
    for (const { channel, receiver, handle } of this.#services) {
      if (warp < receiver.warps) {
        const inbox: Inbox = {
          ring: channel.rings[server],
          closed: this.termination.closedOf(server),
          handle: (_, message) => handle(lane, message, server),
        };
        return yield* receiver.run(lane, warp, inbox);
      }
      warp -= receiver.warps;
    }
    yield* this.termination.watch(lane, server, this.requests.rings[server]);
  }

  *#serve(lane: Lane, [ticket, lower, higher]: Message, server: number): Steps {
    const { locks } = this;
    const { machine, servers, count } = this.network;
    const owner = locks.serverOf(higher);
    const isBorrowed = owner !== server;
    const grant = this.#grants + lane.rank;
    const own = (isBorrowed || higher === lower ? [lower] : [higher, lower]).map((id) => locks.wordOf(id));
    const section = this.redeem(ticket);
    const unlocks = this.#unlocks;
    let isAnswered = !isBorrowed;
    let held = 0;
    function* acquire(): Steps<Obstacle | null> {
      isAnswered ||= (yield lane.cas(grant, GRANTED, UNANSWERED)) === GRANTED;
      if (!isAnswered) return { address: grant, value: UNANSWERED };
      for (; held < own.length; held++)
        if ((yield lane.cas(own[held], FREE, HELD)) !== FREE) return { address: own[held], value: HELD };
      return null;
    }
    function* release(): Steps {
      // Listing 2's fence is for the block alone, and waits for no store. Borrowed data go back to another core.
      yield isBorrowed ? lane.fence() : lane.work(machine.options.aluCycles);
      for (const word of own) yield lane.store(word, FREE);
      if (isBorrowed) yield* unlocks.send(lane, owner, [higher], 'direct');
    }
    function* runAndRelease(): Steps {
      yield* section(lane);
      yield* lane.region('unlock', release(), true);
    }
    const borrower = lane.rank * servers + server;
    yield* lane.when(isBorrowed, () => this.#lockRequests.send(lane, owner, [higher, borrower], 'flushed'));
    yield* lockLoop(lane, acquire, runAndRelease, count);
    const team = yield* Team.of(lane);
    yield* team.once(() => lane.add(this.termination.served, team.size));
  }

  #lend(lane: Lane, [id, borrower]: Message): Steps {
    const { servers, count } = this.network;
    const address = this.locks.wordOf(id);
    function* acquire(): Steps<Obstacle | null> {
      return (yield lane.cas(address, FREE, HELD)) === FREE ? null : { address, value: HELD };
    }
    const reply = (): Steps =>
      this.#replies.send(lane, borrower % servers, [Math.floor(borrower / servers)], 'direct');
    return lockLoop(lane, acquire, reply, count);
  }

  *#noteGrant(lane: Lane, [rank]: Message): Steps {
    yield lane.store(this.#grants + rank, GRANTED);
  }

  *#takeBack(lane: Lane, [id]: Message): Steps {
    yield lane.store(this.locks.wordOf(id), FREE);
  }
}
