// Wang, Fussell and Lin, "Fast Fine-Grained Global Synchronization on GPUs" (2019). It gives opacity.
//
// A client sends a critical section to the server block that owns its data, where it runs under locks in the scratchpad.
// This is the clients' side. docs/designs/sync-server.md lists the departures.

import { WeftError } from '../../../errors.js';
import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import { defineDesign, type Section } from '../../run/design.js';
import { MOST_LANES } from '../parts/votes.js';
import { checkLocks, underLock } from '../parts/under-lock.js';
import { Channel, type Haste } from './channel.js';
import { Gate } from './gate.js';
import { serversFor, SYNC_SERVER_OPTIONS } from './options.js';
import { Servers } from './servers.js';
import { Team } from './team.js';

/** The paper's protocol borrows one lock, and takes one more. */
const MOST_LOCKS = 2;
/** The lock under which sections take turns to close the gate. */
const GATEKEEPER = 0;

/** A client's word in global memory: whether it has yet to hear from a server. */
const WAITING = 0;
const ANSWERED = 1;

type Locks = readonly number[] | undefined;

export const syncServer = defineDesign<typeof SYNC_SERVER_OPTIONS, Simt>({
  id: 'sync-server',
  summary: 'No transactions, but server blocks that run critical sections under scratchpad locks',
  paper: 'Wang, Fussell and Lin, Fast Fine-Grained Global Synchronization on GPUs, 2019',
  machine: 'simt',
  guarantee: 'opacity',
  options: SYNC_SERVER_OPTIONS,
  // Each transaction is a block, and all must be resident. Fewer servers take less of the scratchpad for staging.
  playDefaults: { serverBlocks: 3 },
  create({ machine, options, items, threads, count }) {
    const { warpSize, cores } = machine.options;
    if (warpSize < 2 || warpSize > MOST_LANES) {
      throw new WeftError(
        'BAD_ARGUMENT',
        `sync-server needs a warpSize from 2 to ${MOST_LANES}, not ${warpSize}: its warps vote, and poll two words at once.`,
      );
    }
    const data = machine.allocate('data', items);
    const answers = machine.allocate('answers', threads);
    const gate = new Gate(machine);
    const network = { machine, options, count, servers: options.serverBlocks || serversFor(cores) };
    const requests = new Channel(network, { name: 'requests', messageWords: 3, isStaged: true }, (words) =>
      machine.allocateScratchpad(words),
    );
    /** A message's ticket is a place in here, and stands for the section's arguments. */
    const sections: Section[] = [];
    const servers = new Servers(network, requests, (ticket) => sections[ticket]);
    servers.start();

    function submit(lane: Lane, section: Section, locks: Locks, haste: Haste): Steps {
      if (locks !== undefined) checkLocks(locks, items);
      const named = locks && servers.locks.idsOf(locks);
      const isExclusive = named === undefined || named.length > MOST_LOCKS;
      if (isExclusive) count('exclusiveSections');
      const [lower, higher = lower] = isExclusive ? [GATEKEEPER] : named;
      const ticket = sections.length;
      sections.push((host) => gate[isExclusive ? 'exclusive' : 'shared'](host as Lane, section));
      return requests.send(lane, servers.locks.serverOf(lower), [ticket, lower, higher], haste);
    }

    function* call(lane: Lane, section: Section, locks: Locks): Steps {
      const answer = answers + lane.id;
      const answering: Section = function* (host) {
        yield* section(host);
        yield host.fence();
        yield host.store(answer, ANSWERED);
      };
      yield* submit(lane, answering, locks, 'direct');
      yield lane.waitWhile(answer, WAITING);
      yield lane.store(answer, WAITING);
    }

    /** A schedule steps a transaction on its own thread. So a server holds the locks for it meanwhile. */
    function* holdLocks<T>(lane: Lane, attempts: Steps<T>, locks: Locks): Steps<T> {
      if (locks?.length === 0) return yield* attempts;
      const answer = answers + lane.id;
      const holding: Section = function* (host) {
        yield host.store(answer, ANSWERED);
        yield host.waitWhile(answer, ANSWERED);
      };
      yield* submit(lane, holding, locks, 'direct');
      yield lane.waitWhile(answer, WAITING);
      const result = yield* attempts;
      yield lane.fence();
      yield lane.store(answer, WAITING);
      return result;
    }

    return (lane) => ({
      ...underLock(lane, data),
      around: (attempts, locks) => holdLocks(lane, attempts, locks),
      delegate(section, locks, isAwaited) {
        // All that follows the servers' end is the reading of the final state.
        if (locks?.length === 0 || servers.termination.isOver) return gate.shared(lane, section);
        return isAwaited
          ? lane.region('call', call(lane, section, locks), true)
          : submit(lane, section, locks, 'lazy');
      },
      *finish() {
        const team = yield* Team.of(lane);
        yield* requests.drain(team);
        yield* servers.termination.leave(team);
      },
    });
  },
});
