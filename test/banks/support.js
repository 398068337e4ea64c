import { loadBanks } from '../../dist/banks/conflicts.js';
import { applyTerms, range, termsOf } from '../../dist/banks/hash.js';

export const warp = (addressOf) => range(32).map(addressOf);
export const strided = (stride) => warp((lane) => lane * stride);
export const TRANSPOSE = [strided(1), warp((lane) => (lane % 16) * 16 + (lane >> 4))];

export function degreesOf(accesses, hash) {
  const terms = termsOf(hash);
  return accesses.map((words) =>
    loadBanks(words, (word) => applyTerms(terms, word), new Int32Array(2 ** hash.length)),
  );
}

/** Counted with none of the product's code. */
export function degreeOf(places, banks = 32) {
  const distinct = [...new Set(places)];
  return Math.max(
    ...distinct.map((place) => distinct.filter((other) => other % banks === place % banks).length),
  );
}

export function isPermutation(places) {
  return Uint32Array.from(places)
    .sort()
    .every((place, index) => place === index);
}

/** The text of a generated function, as JavaScript. */
export function functionOf(wgsl) {
  const body = /return .*;/.exec(wgsl)[0].replace(/(?<=[\da-f])u\b/g, '');
  const run = new Function('select', 'i', body);
  return (index) => run((no, yes, condition) => (condition ? yes : no), index);
}
