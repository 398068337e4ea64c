// The one rule by which a measurement is held against a paper's claim.

import type { Expectation } from './experiment.js';

export const VERDICTS = ['reproduced', 'same direction', 'not reproduced'] as const;

export type Verdict = (typeof VERDICTS)[number];

/** Figures within this ratio of each other are taken to be the same. */
export const NOISE = 1.05;
/** A model of a machine is not expected to come closer to the machine than this factor. */
const TOLERANCE = 2;

const BEYOND_NOISE = `by more than ${Math.round(100 * (NOISE - 1))}%`;

/** The rule in words, for reports. */
export const RULES: Record<Expectation['kind'], string> = {
  ratio:
    `Same direction if ours lies on the paper's side of 1 ${BEYOND_NOISE}. Reproduced if it is also within a factor ` +
    `of ${TOLERANCE} of the paper's and shows half its effect on a logarithmic scale, or if the paper claims only a direction.`,
  ranking:
    `Same direction if the paper's first beats its last ${BEYOND_NOISE}, and most pairs are in the paper's order. ` +
    'Reproduced if all of them are.',
  range:
    `Reproduced if ours lies in the range. Same direction if it is within a factor of ${TOLERANCE} of the ` +
    'range, and on the same side of 1 as all of it. Where the paper has words and no figure, the range is marked ' +
    'as our reading of them, and another reading could give another verdict.',
};

export function verdictOf(expectation: Expectation): Verdict {
  switch (expectation.kind) {
    case 'ratio':
      return judgeRatio(expectation.published, expectation.measured);
    case 'ranking':
      return judgeRanking(expectation.published.map((name) => expectation.measured[name]));
    case 'range':
      return judgeRange(expectation.published, expectation.measured);
  }
}

export function tallyOf(findings: readonly { readonly verdict: Verdict }[]): [Verdict, number][] {
  return VERDICTS.map((verdict) => [
    verdict,
    findings.filter((finding) => finding.verdict === verdict).length,
  ]);
}

/** 1 above, -1 below, and 0 for no difference. NaN, which equals nothing, if there is no figure. */
function directionOf(ratio: number): number {
  if (Number.isNaN(ratio)) return NaN;
  return Number(ratio > NOISE) - Number(ratio < 1 / NOISE);
}

function isNear(measured: number, published: number): boolean {
  return measured / published <= TOLERANCE && measured / published >= 1 / TOLERANCE;
}

function judgeRatio(published: number | null, measured: number): Verdict {
  if (directionOf(measured) !== (published === null ? 1 : directionOf(published))) return 'not reproduced';
  if (published === null) return 'reproduced';
  // A factor of two alone would let 1.06 pass for 2.
  const hasTheEffect =
    directionOf(published) === 0 || Math.log(measured) / Math.log(published) >= 1 / TOLERANCE;
  return hasTheEffect && isNear(measured, published) ? 'reproduced' : 'same direction';
}

/** `figures` are ours, in the paper's order. */
function judgeRanking(figures: readonly number[]): Verdict {
  if (directionOf(figures[0] / figures[figures.length - 1]) !== 1) return 'not reproduced';
  const pairs = figures.flatMap((higher, index) => figures.slice(index + 1).map((lower) => higher > lower));
  const inOrder = pairs.filter(Boolean).length;
  if (inOrder === pairs.length) return 'reproduced';
  return inOrder > pairs.length / 2 ? 'same direction' : 'not reproduced';
}

function judgeRange([low, high]: readonly [number, number], measured: number): Verdict {
  if (measured >= low && measured <= high) return 'reproduced';
  const isSameSide = Math.min(low, measured) >= 1 || Math.max(high, measured) <= 1;
  return isSameSide && isNear(measured, measured < low ? low : high) ? 'same direction' : 'not reproduced';
}
