// What a site is called by the user of its container.

import { TABLE_CELLS } from '../collections/hash/table.js';
import { isArray, Kind } from '../collections/kinds.js';
import { QUEUE_CELLS, QueueCell } from '../collections/queue-base.js';
import { LIST_CELLS } from '../collections/skip-list.js';
import { Place, type Site } from '../heap/profiling/site.js';
import { CELL_BYTES } from '../kernel/abi.js';
import { quoted } from './table.js';
import type { HotSpot } from './types.js';

type Spot = Pick<HotSpot, 'container' | 'part' | 'key'>;

export function spotOf({ name: container, kind, place, key }: Site): Spot {
  switch (place) {
    case Place.Names:
      return { container: null, part: 'names' };
    case Place.Unknown:
      return { container: null, part: 'unknown' };
    case Place.Anywhere:
      return { container, part: 'elsewhere' };
    case Place.Key:
      return { container, part: 'key', key };
    case Place.Structure:
      return { container, part: 'structure' };
    case Place.Contents:
      // Only a consumer reads a queue's slots.
      return { container, part: kind === Kind.Queue ? 'head' : 'contents' };
    case Place.Cell:
      return isArray(kind)
        ? { container, part: 'index', key }
        : { container, part: partOfCell(kind, Number(key)) };
  }
}

function partOfCell(kind: Kind, cell: number): HotSpot['part'] {
  switch (kind) {
    case Kind.Ref:
      return 'value';
    case Kind.Queue:
    case Kind.PriorityQueue:
      return cell >= QueueCell.Pushed / CELL_BYTES && cell < QUEUE_CELLS ? 'tail' : 'head';
    case Kind.SortedMap:
      return cell < LIST_CELLS ? 'head' : 'size';
    default:
      return cell < TABLE_CELLS ? 'structure' : 'size';
  }
}

export function describePart({ part, key }: Spot): string {
  if (key === undefined) return part;
  return `${part} ${typeof key === 'string' ? quoted(key) : `${key}${typeof key === 'bigint' ? 'n' : ''}`}`;
}
