// After Villegas and others, "Hardware Support for Scratchpad Memory Transactions on GPU Architectures" (2017): one
// workgroup runs the batch on a copy of the heap in its own memory.

import { WeftError } from '../../../errors.js';
import { ALIGNMENT_WORDS } from '../../layout.js';
import noHooks from '../../shaders/no-hooks.wgsl.js';
import { powerOfTwoFrom } from '../../sizes.js';
import { type Engine, type EngineSetting, MOST_OWNERS } from '../engine.js';
import { LOG_FREE } from '../log-free.js';
import copy from './copy.wgsl.js';

/** WebGPU's default of 16 KiB, less what the rounds need beside the words and their owners. */
const ROOM_WORDS = 4096 - 128;
const FEWEST_OWNERS = 256;

export function localEngine({ words }: EngineSetting): Engine {
  if (words + FEWEST_OWNERS > ROOM_WORDS) {
    throw new WeftError(
      'TOO_LARGE',
      `The engine 'local' keeps the arrays in workgroup memory, which holds ${ROOM_WORDS - FEWEST_OWNERS - ALIGNMENT_WORDS} elements. ` +
        `These take ${words - ALIGNMENT_WORDS}, each array rounded up to a multiple of ${ALIGNMENT_WORDS}. Use the engine 'auto'.`,
    );
  }
  const owners = Math.min(powerOfTwoFrom(ROOM_WORDS - words + 1) / 2, MOST_OWNERS);
  return {
    tableWords: 0,
    planFor: ({ readOnly, maxReads, maxWrites, addsIntegers }) =>
      readOnly
        ? LOG_FREE
        : {
            executeFiles: [],
            phases: [],
            stintFiles: [noHooks, copy],
            constants: { HEAP_WORDS: words, FIRST_ARRAY_WORD: ALIGNMENT_WORDS, OWNERS: owners },
            readCapacity: maxReads,
            writeCapacity: maxWrites,
            stepsPerRound: 0,
            defersAdds: addsIntegers,
            drainsHotSpots: true,
          },
  };
}
