// Lost attempts on a timeline, in the Trace Event format that Perfetto opens. Each attachment of the heap is a track.

import { NO_KIND, type Site } from '../heap/profiling/site.js';
import { describePart, spotOf } from './parts.js';
import type { Reading } from './reading.js';
import { quoted } from './table.js';

const NANOSECONDS_PER_TICK = 1000;
const pid = 1;

/** `origin` is when the profile began, in nanoseconds. */
export function traceOf({ latest, lostAttempts }: Reading, origin: bigint): string {
  // Viewers take the id 0 for the operating system's idle task.
  const tracks = [...new Set(latest.map(({ slot }) => slot))].map((slot) => ({
    ph: 'M',
    name: 'thread_name',
    pid,
    tid: slot + 1,
    args: { name: `attachment ${slot}` },
  }));
  const zero = latest.length > 0 && latest[0].start < origin ? latest[0].start : origin;
  const slices = latest.map(({ site, slot, start, time }) => ({
    ph: 'X',
    cat: 'lost attempt',
    name: titleOf(site),
    pid,
    tid: slot + 1,
    ts: Number(start - zero) / NANOSECONDS_PER_TICK,
    dur: Number(time) / NANOSECONDS_PER_TICK,
  }));
  const process = { ph: 'M', name: 'process_name', pid, args: { name: 'Weft: lost attempts' } };
  const events = [process, ...tracks, ...slices].map((event) => JSON.stringify(event));
  const about = { lostAttempts, shown: slices.length };
  return `{"traceEvents":[\n${events.join(',\n')}\n],"otherData":${JSON.stringify(about)}}\n`;
}

function titleOf(site: Site | undefined): string {
  if (site === undefined) return 'elsewhere';
  const part = describePart(spotOf(site));
  return site.kind === NO_KIND ? part : `${quoted(site.name)} ${part}`;
}
