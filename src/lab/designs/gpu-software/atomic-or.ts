// The one atomic instruction that GPU-STM needs and lanes lack. It takes as long as any other atomic.

import type { Collective } from '../../machine/simt/lane.js';
import { Use } from '../../machine/simt/memory-system.js';
import type { Simt } from '../../machine/simt/simt.js';

/** Sets the lowest bit of the word at each lane's argument, and gives what the word held. */
export function setLowestBit({ words, memorySystem, events }: Simt): Collective {
  return ({ lanes, core, finish }) => {
    const addresses = lanes.map(({ operation }) => operation.value);
    lanes.forEach((lane, index) => {
      lane.result = words.peek(addresses[index]);
      if (lane.result % 2 === 0) words.poke(addresses[index], lane.result + 1);
    });
    finish(memorySystem.access(core, addresses, Use.Atomic, events.now), 'memory');
  };
}
