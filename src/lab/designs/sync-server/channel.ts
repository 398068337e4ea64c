// One type of message: a ring at each server, and what a sending block keeps in its scratchpad. Each type has rings of
// its own, so that a full ring of one never holds up another.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { SyncServerOptions } from './options.js';
import { type Allocate, type Message, Ring } from './ring.js';
import { type Count, Sender } from './sender.js';
import { Staging } from './staging.js';
import type { Team } from './team.js';

export interface Network {
  readonly machine: Simt;
  readonly options: SyncServerOptions;
  readonly servers: number;
  readonly count: Count;
}

interface ChannelShape {
  /** Of its counter, and of its words in a report of deadlock. */
  readonly name: string;
  readonly messageWords: number;
  readonly isStaged: boolean;
  readonly leastEntries?: number;
}

/** How soon a message must leave: in its own time, before the call returns, or without being staged at all. */
export type Haste = 'lazy' | 'flushed' | 'direct';

export class Channel {
  readonly rings: readonly Ring[];
  readonly #sender: Sender;
  readonly #staging: Staging | null;
  readonly #countMessage: () => void;

  constructor(
    { machine, options, servers, count }: Network,
    { name, messageWords, isStaged, leastEntries = 0 }: ChannelShape,
    /** In the scratchpad of the blocks that send. */
    allocate: Allocate,
  ) {
    const shape = { messageWords, maskBits: machine.options.warpSize };
    const entries = Math.max(options.ringEntries, leastEntries);
    const isOptimized = options.ringSender === 'optimized';
    this.rings = Array.from(
      { length: servers },
      (_, server) =>
        new Ring((words) => machine.allocate(`${name} of server ${server}`, words), { ...shape, entries }),
    );
    this.#sender = new Sender(this.rings, isOptimized ? allocate(servers) : null, count);
    this.#staging =
      isOptimized && isStaged
        ? new Staging(allocate, { ...shape, entries: options.stagingEntries }, this.#sender)
        : null;
    const counter = `messages.${name}`;
    this.#countMessage = () => count(counter);
  }

  send(lane: Lane, server: number, message: Message, haste: Haste): Steps {
    this.#countMessage();
    return this.#staging === null || haste === 'direct'
      ? lane.region('send', this.#sender.send(lane, server, message), true)
      : lane.region('stage', this.#staging.send(lane, server, message, haste === 'flushed'), true);
  }

  /** Sends on what the block has staged. */
  *drain(team: Team): Steps {
    if (this.#staging !== null) yield* this.#staging.drain(team);
  }
}
