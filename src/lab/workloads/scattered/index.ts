// RA and EB in Xu and others, "Software Transactional Memory for GPU Architectures" (2014), Tables 1 and 2.

import type { Option } from '../../options.js';
import { defineWorkload } from '../../run/workload.js';
import { onSimt, transactionsOption } from '../choices.js';
import { scatteredScenario } from './scenario.js';

const MOST_ACCESSES = 1024;
const MOST_INSTRUCTIONS = 2 ** 16;

/** 2^20 transactions, in 256 blocks of 256 threads. */
const PAPER_LAUNCH = { threads: 65_536, blockThreads: 256, transactions: 16 };

function accesses(count: number, help: string): Option<number> {
  return { default: count, max: MOST_ACCESSES, help };
}

export const randomArray = defineWorkload({
  id: 'random-array',
  summary: 'Reads and writes of random words of one large array',
  options: {
    words: { default: 2 ** 18, paper: 2 ** 23, min: 1, help: 'How many words the array has' },
    reads: accesses(16, 'How many reads a transaction makes'),
    writes: accesses(16, 'How many writes it makes'),
    transactions: transactionsOption(30),
  },
  on: onSimt({ threads: 128, transactions: 1 }, PAPER_LAUNCH),
  create(context) {
    const { words, reads, writes } = context.options;
    const arrays = [{ name: 'word', words, isPrivate: false, reads, writes }];
    return scatteredScenario(context, { arrays, locality: 0, inside: 0, outside: 0 });
  },
});

/** Hong and others, "Eigenbench: A Simple Exploration Tool for Orthogonal TM Characteristics" (2010). */
export const eigenbench = defineWorkload({
  id: 'eigenbench',
  summary: 'Random accesses whose number, contention, locality and density are set apart',
  options: {
    words: {
      default: 2 ** 18,
      paper: 2 ** 20,
      min: 1,
      help: 'How many words the hot array has, which all share',
    },
    reads: accesses(32, 'How many reads a transaction makes of the hot array'),
    writes: accesses(32, 'How many writes it makes there'),
    mildWords: { default: 64, min: 1, help: 'How many words of the mild array each thread has to itself' },
    mildReads: accesses(0, 'How many reads a transaction makes of the mild array'),
    mildWrites: accesses(0, 'How many writes it makes there'),
    locality: { default: 0, max: 100, help: 'The percentage of accesses that go back to a recent word' },
    workInside: { default: 0, max: MOST_INSTRUCTIONS, help: 'Further instructions with each access' },
    workOutside: { default: 0, max: MOST_INSTRUCTIONS, help: 'Instructions after each transaction' },
    transactions: transactionsOption(20),
  },
  on: onSimt({ threads: 64, transactions: 1 }, PAPER_LAUNCH),
  create(context) {
    const { words, reads, writes, mildWords, mildReads, mildWrites } = context.options;
    const { locality, workInside, workOutside } = context.options;
    const arrays = [
      { name: 'hot word', words, isPrivate: false, reads, writes },
      { name: 'mild word', words: mildWords, isPrivate: true, reads: mildReads, writes: mildWrites },
    ];
    return scatteredScenario(context, {
      arrays,
      locality: locality / 100,
      inside: workInside,
      outside: workOutside,
    });
  },
});
