// From the ledger's tallies to the rows of a profile: the hot places, and for each container what is left.

import { NO_KIND, Place } from '../heap/profiling/site.js';
import { describePart, spotOf } from './parts.js';
import type { Reading, Tally } from './reading.js';
import { remedyFor } from './remedies.js';
import type { HotSpot } from './types.js';

const MOST_LISTED = 20;
/** Of all the lost attempts, or of all the wasted time. */
const HOT_SHARE = 0.01;

export function hotSpotsOf({ tallies, lostAttempts, wastedMs }: Reading): HotSpot[] {
  const merged = merge(tallies).sort(mostWastefulFirst);
  // One attempt that was preempted can outweigh thousands, and says nothing about its key.
  const isHot = (tally: Tally): boolean =>
    tally.lostAttempts >= HOT_SHARE * lostAttempts ||
    (tally.wastedMs >= HOT_SHARE * wastedMs && (tally.site.key === undefined || tally.lostAttempts > 1));
  const listed = merged.filter((tally) => !isTotal(tally) && (isHot(tally) || !hasContainer(tally)));
  listed.length = Math.min(listed.length, MOST_LISTED);
  const rests = merged
    .filter(isTotal)
    .map((total) => listed.filter((tally) => isWithin(tally, total)).reduce((a, b) => plus(a, b, -1), total))
    .filter((rest) => rest.lostAttempts > 0);
  return [...listed, ...rests].sort(mostWastefulFirst).map(toHotSpot);
}

function mostWastefulFirst(a: Tally, b: Tally): number {
  return b.wastedMs - a.wastedMs;
}

function isTotal({ site }: Tally): boolean {
  return site.place === Place.Anywhere;
}

function hasContainer({ site }: Tally): boolean {
  return spotOf(site).container !== null;
}

function isWithin({ site }: Tally, total: Tally): boolean {
  return site.name === total.site.name && site.kind === total.site.kind;
}

/** Several cells may be one part, and a site may have several entries. */
function merge(tallies: readonly Tally[]): Tally[] {
  const merged = new Map<string, Tally>();
  for (const tally of tallies) {
    const { site } = tally;
    if (isTotal(tally) && site.kind === NO_KIND) continue;
    const id = JSON.stringify([site.name, site.kind, describePart(spotOf(site))]);
    const earlier = merged.get(id);
    merged.set(id, earlier ? plus(earlier, tally, 1) : tally);
  }
  return [...merged.values()];
}

function plus(a: Tally, b: Tally, sign: 1 | -1): Tally {
  return {
    site: a.site,
    lostAttempts: a.lostAttempts + sign * b.lostAttempts,
    wastedMs: Math.max(a.wastedMs + sign * b.wastedMs, 0),
    writersLeadMs: a.writersLeadMs + sign * b.writersLeadMs,
  };
}

function toHotSpot({ site, lostAttempts, wastedMs, writersLeadMs }: Tally): HotSpot {
  const spot = spotOf(site);
  return { ...spot, lostAttempts, wastedMs, remedy: remedyFor(site.kind, spot.part, writersLeadMs >= 0) };
}
