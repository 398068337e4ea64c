import { SCRATCHPAD } from '../../machine/simt/lane.js';

/** Deals out a server's scratchpad. */
export class Scratchpad {
  words = 0;

  allocate(words: number): number {
    this.words += words;
    return SCRATCHPAD + this.words - words;
  }
}
