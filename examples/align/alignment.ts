// What a global alignment is, how it is scored, and the serial answer that the GPU's is held against.

export const GAP = '-';

export interface Scoring {
  /** What a pair of equal letters adds. */
  readonly match: number;
  /** What a pair of different letters, and a letter against a gap, take away. */
  readonly mismatch: number;
  readonly gap: number;
}

export interface Alignment {
  /** The two sequences with gaps put in, of one length. */
  readonly first: string;
  readonly second: string;
  readonly score: number;
}

/** Needleman-Wunsch, a row at a time. */
export function serialScore(first: string, second: string, { match, mismatch, gap }: Scoring): number {
  const scores = Int32Array.from({ length: second.length + 1 }, (_, column) => -gap * column);
  for (let row = 1; row <= first.length; row++) {
    const letter = first.charCodeAt(row - 1);
    let northWest = scores[0];
    scores[0] = -gap * row;
    for (let column = 1; column <= second.length; column++) {
      const paired = northWest + (letter === second.charCodeAt(column - 1) ? match : -mismatch);
      northWest = scores[column];
      scores[column] = Math.max(paired, northWest - gap, scores[column - 1] - gap);
    }
  }
  return scores[second.length];
}

export function columnsOf({ first, second }: Alignment): (keyof Scoring)[] {
  return Array.from(first, (letter, at) => {
    if (letter === GAP || second[at] === GAP) return 'gap';
    return letter === second[at] ? 'match' : 'mismatch';
  });
}

/** Throws unless the alignment is of these sequences, has the score that it claims, and no other has a higher one. */
export function checkAlignment(alignment: Alignment, first: string, second: string, scoring: Scoring): void {
  const isOfThem =
    alignment.first.length === alignment.second.length &&
    alignment.first.replaceAll(GAP, '') === first &&
    alignment.second.replaceAll(GAP, '') === second;
  if (!isOfThem) throw new Error('The alignment is not of the two sequences.');
  const worth = { match: scoring.match, mismatch: -scoring.mismatch, gap: -scoring.gap };
  const sum = columnsOf(alignment).reduce((score, column) => score + worth[column], 0);
  const best = serialScore(first, second, scoring);
  if (alignment.score === best && sum === best) return;
  throw new Error(
    `The alignment claims ${alignment.score} and scores ${sum}, but the best score is ${best}.`,
  );
}
