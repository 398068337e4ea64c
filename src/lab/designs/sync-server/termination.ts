// How a run ends. The last client sets the flag, which one thread of each server polls. A server that has served all its
// requests must still lend locks, so none stops until all have.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Ring } from './ring.js';
import { reach, type Team } from './team.js';

export class Termination {
  readonly #finishedClients: number;
  readonly #flag: number;
  readonly #drainedServers: number;
  readonly #stoppedServers: number;
  readonly #closed: number;

  constructor(
    private readonly machine: Simt,
    private readonly servers: number,
    /** How many requests a server has served, in its scratchpad. */
    readonly served: number,
  ) {
    this.#finishedClients = machine.allocate('finished clients', 1);
    this.#flag = machine.allocate('termination flag', 1);
    this.#drainedServers = machine.allocate('drained servers', 1);
    this.#stoppedServers = machine.allocate('stopped servers', 1);
    this.#closed = machine.allocate('closed', servers);
  }

  get isOver(): boolean {
    return this.machine.words.peek(this.#stoppedServers) === this.servers;
  }

  /** The word that tells a server's receivers to return. */
  closedOf(server: number): number {
    return this.#closed + server;
  }

  /** For clients that will send no more. The last waits for the servers, as a host waits for both kernels. */
  *leave(team: Team): Steps {
    const { lane, size } = team;
    const before = yield* team.once(() => lane.add(this.#finishedClients, size));
    if (before + size < this.machine.threads.length) return;
    yield lane.store(this.#flag, 1);
    yield* reach(lane, this.#stoppedServers, this.servers);
  }

  *watch(lane: Lane, server: number, requests: Ring): Steps {
    if (lane.index > 0) return;
    yield lane.waitWhile(this.#flag, 0);
    yield* reach(lane, this.served, yield lane.load(requests.reserved));
    yield lane.add(this.#drainedServers, 1);
    yield* reach(lane, this.#drainedServers, this.servers);
    yield lane.store(this.closedOf(server), 1);
    // No other warp comes to it, so it opens when they have all ended.
    yield lane.barrier();
    yield lane.add(this.#stoppedServers, 1);
  }
}
