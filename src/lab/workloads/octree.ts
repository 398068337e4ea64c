// The tree-building kernel of Burtscher and Pingali's Barnes-Hut simulation: BH in Fung and others (2011). Each level of
// the way down is one transaction, and placing the body is another, which adds cells until it has a leaf to itself.
//
// Invariant: the tree is the one octree that these bodies have, whatever their order. So each cell's address can be
// fixed beforehand, and allocation never conflicts. Placing writes the one link that it reads, so there is no write skew.

import type { Operation, Steps } from '../machine/operation.js';
import type { Random } from '../random.js';
import { defineWorkload, type Client, type Transaction } from '../run/workload.js';
import { onSimt, transactionsOption } from './choices.js';
import { Layout } from './layout.js';
import { AXES, type Point, readPoint, writePoint } from './points.js';

const OCTANTS = Array.from({ length: 2 ** AXES.length }, (_, octant) => octant);
const CELL_FIELDS = [...AXES, ...OCTANTS.map((octant) => `child ${octant}`)];
const CHILDREN = AXES.length;
/** The root is the first item, and nothing links to it. */
const EMPTY = 0;
/** Coordinates are whole numbers, on a grid so fine that no two bodies share a point. */
const ROOT_RADIUS = 2 ** 40;
/** The cluster has no edge, so its outermost thousandth is left out. This is the cube root of what is kept. */
const OUTERMOST = 0.999_666_6;

/**
 * To step the loop and load a body; to compare three coordinates, add up the octant and find its link; to test what a
 * link holds; to take a cell, halve the radius and move the centre on each axis.
 */
const INSTRUCTIONS = { fetch: 6, octant: 7, test: 2, cell: 9 };

const PAPER_BODIES = 30_000;
const PAPER_THREADS = 17_280;

interface Cube {
  readonly centre: Point;
  readonly radius: number;
}

const ROOT_CUBE: Cube = { centre: AXES.map(() => ROOT_RADIUS), radius: ROOT_RADIUS };

function octantOf(point: Point, centre: Point): number {
  return point.reduce((octant, coordinate, axis) => octant | (coordinate >= centre[axis] ? 1 << axis : 0), 0);
}

function cubeWithin({ centre, radius }: Cube, octant: number): Cube {
  if (radius < 1) throw new Error('two bodies are at one point');
  const half = radius / 2;
  return {
    centre: centre.map((middle, axis) => middle + ((octant >> axis) & 1 ? half : -half)),
    radius: half,
  };
}

/** Plummer's model of a star cluster, which is a uniform ball stretched outwards. */
function plummerPoint(random: Random): Point {
  for (;;) {
    const point = AXES.map(() => 2 * random.fraction() - 1);
    const square = point.reduce((sum, each) => sum + each * each, 0);
    if (square < OUTERMOST * OUTERMOST) return point.map((each) => each / Math.sqrt(1 - square));
  }
}

/** Bodies whose bounding box just fits the root's cube. */
function cluster(random: Random, count: number): Point[] {
  const points = Array.from({ length: count }, () => plummerPoint(random));
  const low = AXES.map((_, axis) => points.reduce((least, point) => Math.min(least, point[axis]), 0));
  const high = AXES.map((_, axis) => points.reduce((most, point) => Math.max(most, point[axis]), 0));
  const scale = (2 * ROOT_RADIUS - 2) / Math.max(...high.map((most, axis) => most - low[axis]));
  return points.map((point) =>
    point.map((each, axis) => ROOT_RADIUS + Math.floor((each - (low[axis] + high[axis]) / 2) * scale)),
  );
}

interface Cell {
  readonly centre: Point;
  readonly children: ({ readonly cell: number } | { readonly body: number } | null)[];
}

/** The cells of the finished tree, the root first. It is built by dividing the bodies, and not by inserting them. */
function cellsOf(points: readonly Point[]): Cell[] {
  const cells: Cell[] = [];
  function divide(cube: Cube, bodies: readonly number[]): number {
    const children: Cell['children'] = [];
    const row = cells.push({ centre: cube.centre, children }) - 1;
    const groups = OCTANTS.map((): number[] => []);
    for (const body of bodies) groups[octantOf(points[body], cube.centre)].push(body);
    for (const [octant, group] of groups.entries()) {
      if (group.length > 1) children.push({ cell: divide(cubeWithin(cube, octant), group) });
      else children.push(group.length === 1 ? { body: group[0] } : null);
    }
    return row;
  }
  divide(ROOT_CUBE, [...points.keys()]);
  return cells;
}

export const octree = defineWorkload({
  id: 'octree',
  summary: 'Builds the octree of a star cluster, with a transaction for each level of the way down',
  options: {
    transactions: {
      ...transactionsOption(20),
      fractional: true,
      help: 'Bodies for each thread, each of several transactions; a fraction gives the first threads one more',
    },
  },
  on: onSimt(
    { threads: 192, transactions: 1 },
    { threads: PAPER_THREADS, transactions: PAPER_BODIES / PAPER_THREADS, blockThreads: 288 },
  ),
  create({ options, threads, random, lineWords, instructionCycles }) {
    const count = Math.round(threads * options.transactions);
    // Refuses too many bodies before they are drawn.
    new Layout(lineWords).table('body', CELL_FIELDS, count, false);
    const points = cluster(random, count);
    const tree = cellsOf(points);
    const layout = new Layout(lineWords);
    const cells = layout.table('cell', CELL_FIELDS, tree.length, false);
    const bodies = layout.table('body', AXES, count, false);
    const root = cells.at(0);
    const initial = layout.newItems();
    initial.set(ROOT_CUBE.centre, root);
    for (const [row, point] of points.entries()) initial.set(point, bodies.at(row));
    const finished = initial.slice();
    for (const [row, { centre, children }] of tree.entries()) {
      const links = children.map((child) =>
        child === null ? EMPTY : 'cell' in child ? cells.at(child.cell) : bodies.at(child.body),
      );
      finished.set([...centre, ...links], cells.at(row));
    }
    const isCell = (child: number): boolean => child !== EMPTY && cells.has(child);
    const allocateFor = (link: number): number => finished[link];

    function* insert(client: Client, row: number): Steps {
      const work = (instructions: number): Operation => client.work(instructions * instructionCycles);
      const [body, point] = [bodies.at(row), points[row]];

      function* descend(tx: Transaction, link: number): Steps<{ cell: number; centre: Point } | null> {
        const cell = yield* tx.read(link, 'child');
        yield work(INSTRUCTIONS.test);
        return isCell(cell) ? { cell, centre: yield* readPoint(tx, cell, 'centre') } : null;
      }

      /** Makes the cell that goes at `link`, and those below it that it takes to part the two bodies. */
      function* split(tx: Transaction, link: number, cube: Cube, other: number, its: Point): Steps<number> {
        yield work(INSTRUCTIONS.cell + 2 * INSTRUCTIONS.octant);
        const cell = allocateFor(link);
        const [mine, theirs] = [octantOf(point, cube.centre), octantOf(its, cube.centre)];
        const children = OCTANTS.map((octant) =>
          octant === mine ? body : octant === theirs ? other : EMPTY,
        );
        if (mine === theirs)
          children[mine] = yield* split(tx, cell + CHILDREN + mine, cubeWithin(cube, mine), other, its);
        yield* writePoint(tx, cell, cube.centre, 'new cell');
        for (const octant of OCTANTS) yield* tx.write(cell + CHILDREN + octant, children[octant], 'new cell');
        return cell;
      }

      /** False if another thread has put a cell there meanwhile. */
      function* place(tx: Transaction, link: number, cube: Cube): Steps<boolean> {
        const other = yield* tx.read(link, 'leaf');
        yield work(INSTRUCTIONS.test);
        if (isCell(other)) return false;
        const child =
          other === EMPTY
            ? body
            : yield* split(tx, link, cube, other, yield* readPoint(tx, other, 'other body'));
        // The link comes last and a cell's link never changes, so with locks the way down needs none.
        yield* tx.write(link, child, 'link in');
        return true;
      }

      yield work(INSTRUCTIONS.fetch);
      for (let cell = root, cube = ROOT_CUBE; ;) {
        yield work(INSTRUCTIONS.octant);
        const octant = octantOf(point, cube.centre);
        const link = cell + CHILDREN + octant;
        const below = yield* client.atomic((tx) => descend(tx, link), {
          label: 'descend',
          readOnly: true,
          locks: [],
        });
        if (below !== null) {
          cell = below.cell;
          cube = { centre: below.centre, radius: cube.radius / 2 };
          continue;
        }
        const leaf = cubeWithin(cube, octant);
        if (yield* client.atomic((tx) => place(tx, link, leaf), { label: 'place', locks: [link] })) return;
      }
    }

    return {
      initial,
      itemName: layout.itemName,
      *program(client) {
        for (let row = client.id; row < count; row += threads) yield* insert(client, row);
      },
      check: (final) => layout.difference(final, finished, 'bodies'),
    };
  },
});
