// A profile as a summary and a table.

import { describePart } from './parts.js';
import { grouped, quoted, remedyTable } from './table.js';
import type { Profile } from './types.js';

export function textOf({
  elapsedMs,
  commits,
  lostAttempts,
  wastedMs,
  hotSpots,
}: Omit<Profile, 'trace'>): string {
  const period = `${elapsedMs.toFixed(0)} ms, commits: ${grouped(commits)}`;
  if (lostAttempts === 0) return `${period}. No attempt was lost to a conflict.`;
  const rows = hotSpots.map((spot) => [
    spot.container === null ? '-' : quoted(spot.container),
    describePart(spot),
    grouped(spot.lostAttempts),
    spot.wastedMs.toFixed(2),
    spot.remedy,
  ]);
  const summary = `${period}, lost attempts: ${grouped(lostAttempts)}, wasted: ${wastedMs.toFixed(2)} ms`;
  return `${summary}\n\n${remedyTable([['container', 'where', 'lost', 'wasted ms', 'remedy'], ...rows])}`;
}
