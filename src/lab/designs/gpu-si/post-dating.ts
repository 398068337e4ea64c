// Figure 7: finding loops without a graph. A transaction may take any place in the order from its current stamp (CTS)
// to its post-dated one (PDTS). An edge narrows two such ranges until the predecessor's lies wholly below the
// successor's. As long as ranges only narrow, no loop can close unseen; but whole numbers run out, so some alarms are false.

export const UNSET = -1;

export interface Stamps {
  current: number;
  postDated: number;
}

export interface Rules {
  readonly increment: number;
  /** As printed, line 11 compares -1 with the midpoint, and so leaves the predecessor with no bound. */
  readonly unsetIsInfinite: boolean;
  /** As printed, line 20 can lower a stamp that an earlier edge raised. */
  readonly neverLowers: boolean;
}

/** A transaction that has committed has one stamp, its PrevTS. */
export function fixedAt(stamp: number): Stamps {
  return { current: stamp, postDated: stamp };
}

/** Adds an edge. False if that declares a loop. */
export function postDate(predecessor: Stamps, successor: Stamps, rules: Rules): boolean {
  const isUnset = predecessor.postDated === UNSET;
  if (successor.postDated === UNSET || predecessor.current >= successor.postDated) {
    if (isUnset) predecessor.postDated = predecessor.current + rules.increment;
  } else {
    const midpoint = Math.floor((predecessor.current + successor.postDated) / 2);
    if (predecessor.postDated > midpoint || (isUnset && rules.unsetIsInfinite))
      predecessor.postDated = midpoint;
  }
  const sent = predecessor.postDated;
  if (successor.postDated !== UNSET && sent >= successor.postDated) return false;
  if (sent >= successor.current || !rules.neverLowers) successor.current = sent + 1;
  return true;
}
