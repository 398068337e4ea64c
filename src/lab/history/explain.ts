// Turns a cycle of the graph into a named anomaly, in words.

import type { Hop } from './cycles.js';
import { Edge } from './graph.js';
import { type CycleStep, itemName, type Violation } from './verdict.js';
import { type Item, UNPLACED, type Version, type Versions } from './versions.js';

/** The places, in an item's order, of the version that one transaction touched and of the one that the next did. */
interface Conflict {
  readonly item: Item;
  readonly before: number;
  readonly after: number;
}

/** With the conflicts that each give this dependency. */
interface Link extends Hop {
  readonly conflicts: readonly Conflict[];
}

const MOST_STEPS_SHOWN = 10;
const KINDS = ['write-write', 'write-read', 'read-write', 'real-time'] as const;

/** A run of overwrites of one item becomes one step, so that a hot item does not make the cycle long. */
export function linksOf(hops: readonly Hop[], versions: Versions): Link[] {
  const opening = openingOf(hops);
  const turned = [...hops.slice(opening), ...hops.slice(0, opening)];
  const links: Link[] = [];
  turned.forEach((hop, index) => {
    const conflicts = conflictsOf(hop, versions);
    const last = links.at(-1);
    // Under snapshot isolation it matters that two read-write steps are not adjacent.
    const separates =
      last?.kind === Edge.ReadWrite && turned[(index + 1) % turned.length].kind === Edge.ReadWrite;
    const continues = hop.kind === Edge.WriteWrite && last?.kind !== Edge.WriteRead && last?.from !== hop.to;
    const joined = last !== undefined && continues && !separates ? join(last.conflicts, conflicts) : [];
    if (last !== undefined && joined.length > 0)
      links[links.length - 1] = { ...last, to: hop.to, conflicts: joined };
    else links.push({ ...hop, conflicts });
  });
  return links;
}

/** The story is told from the earliest reader that was overwritten, if there is one. */
function openingOf(hops: readonly Hop[]): number {
  const rank = ({ kind }: Hop): number => (kind === Edge.ReadWrite ? 0 : kind === Edge.WriteWrite ? 2 : 1);
  const isBefore = (a: Hop, b: Hop): boolean => (rank(a) - rank(b) || a.from - b.from) < 0;
  return hops.reduce((best, hop, index) => (isBefore(hop, hops[best]) ? index : best), 0);
}

function join(first: readonly Conflict[], second: readonly Conflict[]): Conflict[] {
  const starts = new Map(first.map(({ item, before }) => [item, before]));
  return second
    .map(({ item, after }) => ({ item, before: starts.get(item) ?? UNPLACED, after }))
    .filter(({ before, after }) => before < after);
}

function conflictsOf({ from, to, kind }: Hop, versions: Versions): Conflict[] {
  if (kind === Edge.RealTime) return [];
  const touched = (index: number, how: 'read' | 'write'): Version[] =>
    versions.transactions[index].accesses.flatMap(
      (access) => (access.kind === how && versions.of(access)) || [],
    );
  if (kind === Edge.WriteRead) {
    const seen = touched(to, 'read').filter(({ writer }) => writer === from);
    return seen.map(({ item, place }) => ({ item, before: place, after: place }));
  }
  const places = new Map(touched(to, 'write').map(({ item, place }) => [item, place]));
  return touched(from, kind === Edge.ReadWrite ? 'read' : 'write')
    .map(({ item, place }) => ({ item, before: place, after: places.get(item) ?? 0 }))
    .filter(({ before, after }) => before < after);
}

/** The item of both steps, if the cycle has two and they share one. */
function soleItem(links: readonly Link[]): Item | undefined {
  if (links.length !== 2) return undefined;
  const items = new Set(links[0].conflicts.map(({ item }) => item));
  return links[1].conflicts.find(({ item }) => items.has(item))?.item;
}

export function explainCycle(links: readonly Link[], versions: Versions): Violation {
  const shared = soleItem(links);
  const cycle = links.map((link) => stepOf(link, shared ?? link.conflicts.at(0)?.item, versions));
  const lines = cycle.map(({ text }) => `  ${text}.`);
  const hidden = lines.length - MOST_STEPS_SHOWN;
  if (hidden > 1) lines.splice(MOST_STEPS_SHOWN - 1, hidden, `  … ${hidden} more steps …`);
  lines.push(
    `Each step puts one transaction before the next, so T${cycle[0].from} would come before itself.`,
  );
  const anomaly = `${plainName(links, shared !== undefined)} (${adyaName(links)})`;
  return { anomaly, explanation: lines.join('\n'), cycle };
}

function stepOf({ from, to, kind }: Link, item: Item | undefined, versions: Versions): CycleStep {
  const [first, second] = [versions.nameOf(from), versions.nameOf(to)];
  const ends = { from: versions.transactions[from].id, to: versions.transactions[to].id };
  if (item === undefined)
    return { ...ends, kind: 'real-time', text: `${first} ended before ${second} began` };
  const name = itemName(item.name);
  const texts = [
    `${first} wrote ${name} before ${second} did`,
    `${first} wrote ${name}, and ${second} read that write`,
    `${first} read ${name}, and did not see ${second}'s write of it`,
  ];
  return {
    ...ends,
    kind: KINDS[kind as Exclude<Edge, typeof Edge.Onward>],
    item: item.name,
    text: texts[kind],
  };
}

function count(links: readonly Link[], kind: Edge): number {
  return links.filter((link) => link.kind === kind).length;
}

function hasAdjacentReadWrites(links: readonly Link[]): boolean {
  return links.some(({ kind }, index) => kind === Edge.ReadWrite && links.at(index - 1)?.kind === kind);
}

function adyaName(links: readonly Link[]): string {
  const suffix = count(links, Edge.RealTime) > 0 ? '-realtime' : '';
  const readWrites = count(links, Edge.ReadWrite);
  if (readWrites === 0) return (count(links, Edge.WriteRead) === 0 ? 'G0' : 'G1c') + suffix;
  if (readWrites === 1) return `G-single${suffix}`;
  return (hasAdjacentReadWrites(links) ? 'G2-item' : 'G-nonadjacent') + suffix;
}

function plainName(links: readonly Link[], isOneItem: boolean): string {
  const readWrites = count(links, Edge.ReadWrite);
  const writeReads = count(links, Edge.WriteRead);
  if (count(links, Edge.RealTime) > 0)
    return readWrites === 1 && links.length === 2 ? 'stale read' : 'real-time inversion';
  if (readWrites === 0) return writeReads === 0 ? 'write cycle' : 'circular information flow';
  if (isOneItem) return writeReads === 0 ? 'lost update' : 'non-repeatable read';
  if (readWrites === 1) return writeReads === 0 ? 'overwrite after a stale read' : 'read skew';
  if (hasAdjacentReadWrites(links)) return writeReads === 0 ? 'write skew' : 'anti-dependency cycle';
  return writeReads === readWrites ? 'long fork' : 'anti-dependency cycle';
}
