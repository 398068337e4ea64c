// The distance solver of a cloth simulation: CL in Fung and others (2011), and with `hoisted` CLto in Fung and Aamodt
// (2013). A transaction takes one edge of a triangle mesh, and pulls its ends together if it is stretched. Cloth does
// not resist being pushed, so an edge that is slack writes nothing.
//
// Invariant: each particle is where its pulls leave it, and was only ever seen where some pull had left it. A pull
// writes all the coordinates that it reads, and the rest is constant, so there is no write skew.

import type { Steps } from '../machine/operation.js';
import { defineWorkload, type Transaction } from '../run/workload.js';
import { onSimt, transactionsOption } from './choices.js';
import { Layout } from './layout.js';
import { AXES, type Point, readPoint, writePoint } from './points.js';

const PARTICLE_FIELDS = [...AXES, 'inverse mass'];
const INVERSE_MASS = AXES.length;
const EDGE_FIELDS = ['first', 'second', 'rest length'];
const [FIRST, SECOND, REST_LENGTH] = EDGE_FIELDS.keys();

/** Between neighbours at rest. It is large, so that coordinates can be whole numbers. */
const SPACING = 2 ** 16;
/** The time step before the solver has moved each coordinate by up to this much. */
const LARGEST_DRIFT = SPACING / 8;
/** Along a row, down a column, and across the square that those two make. */
const DIRECTIONS = [
  { across: 1, down: 0 },
  { across: 0, down: 1 },
  { across: 1, down: 1 },
];

/**
 * To step the loop and find the edge; to find both particles; for three differences, their squares, a root and a test;
 * for the masses' sum, the excess, a division (4), and a multiply and two multiply-adds on each axis.
 */
const INSTRUCTIONS = { fetch: 3, locate: 2, measure: 8, pull: 15 };

interface Edge {
  /** Particles, by their number in the sheet. */
  readonly ends: readonly number[];
  readonly restLength: number;
}

/** What the solver needs of an edge that never changes. */
interface Constants {
  readonly particles: readonly number[];
  readonly inverseMasses: readonly number[];
  readonly restLength: number;
}

interface Visit {
  readonly particle: number;
  readonly from: Point;
  readonly to: Point;
}

/** In six batches, within each of which no two edges share a particle, as a solver without transactions needs. */
function edgesOfSheet(columns: number, rows: number): Edge[] {
  return DIRECTIONS.flatMap(({ across, down }) => {
    const restLength = Math.round(SPACING * Math.sqrt(across + down));
    const batches: Edge[][] = [[], []];
    for (let row = 0; row + down < rows; row++) {
      for (let column = 0; column + across < columns; column++) {
        const first = row * columns + column;
        const ends = [first, first + down * columns + across];
        batches[(across === 1 ? column : row) % 2].push({ ends, restLength });
      }
    }
    return batches.flat();
  });
}

/** Where the ends go, each in proportion to its inverse mass, or null if the edge is slack. */
function pulled(ends: readonly Point[], { inverseMasses, restLength }: Constants): Point[] | null {
  const gap = ends[1].map((coordinate, axis) => coordinate - ends[0][axis]);
  const length = Math.sqrt(gap.reduce((sum, each) => sum + each * each, 0));
  if (length <= restLength) return null;
  const share = (length - restLength) / length / (inverseMasses[0] + inverseMasses[1]);
  const weights = [inverseMasses[0], -inverseMasses[1]];
  return ends.map((end, index) =>
    end.map((coordinate, axis) => coordinate + weights[index] * Math.round(share * gap[axis])),
  );
}

export const cloth = defineWorkload({
  id: 'cloth',
  summary: 'A cloth solver, which pulls together the ends of each stretched edge of a mesh',
  options: {
    columns: { default: 11, paper: 33, min: 2, max: 1024, help: 'How many particles wide a sheet is' },
    rows: { default: 13, paper: 45, min: 2, max: 1024, help: 'How many particles long it is' },
    hoisted: { default: false, help: 'Whether constants are loaded before the transaction, and not in it' },
    transactions: { ...transactionsOption(100), help: 'Edges for each thread; sheets are added to suit' },
  },
  // Fourteen sheets of 4,300 edges.
  on: onSimt({ threads: 384, transactions: 1 }, { threads: 60_200, blockThreads: 512 }),
  create({
    options: { columns, rows, hoisted, transactions },
    threads,
    random,
    lineWords,
    instructionCycles,
  }) {
    const sheet = edgesOfSheet(columns, rows);
    const sheetParticles = columns * rows;
    const layout = new Layout(lineWords);
    const edges = layout.table('edge', EDGE_FIELDS, threads * transactions, false);
    const sheets = Math.max(Math.ceil(edges.rows / sheet.length), 1);
    const particles = layout.table('particle', PARTICLE_FIELDS, sheets * sheetParticles, false);
    const initial = layout.newItems();
    for (let row = 0; row < particles.rows; row++) {
      const atRest = [row % columns, Math.floor(row / columns), 0];
      const drifted = atRest.map(
        (place) => place * SPACING + random.below(2 * LARGEST_DRIFT) - LARGEST_DRIFT,
      );
      // Those of the hem are heavier.
      const inverseMass = row % sheetParticles < columns ? 1 : 2;
      initial.set([...drifted, inverseMass], particles.at(row));
    }
    for (let row = 0; row < edges.rows; row++) {
      const { ends, restLength } = sheet[row % sheet.length];
      const corner = Math.floor(row / sheet.length) * sheetParticles;
      initial.set([...ends.map((end) => particles.at(corner + end)), restLength], edges.at(row));
    }

    function constantsOf(edge: number): Constants {
      const ends = [initial[edge + FIRST], initial[edge + SECOND]];
      const inverseMasses = ends.map((end) => initial[end + INVERSE_MASS]);
      return { particles: ends, inverseMasses, restLength: initial[edge + REST_LENGTH] };
    }

    function* readConstants(tx: Transaction, edge: number): Steps<Constants> {
      const ends = [yield* tx.read(edge + FIRST, 'edge'), yield* tx.read(edge + SECOND, 'edge')];
      const restLength = yield* tx.read(edge + REST_LENGTH, 'edge');
      const inverseMasses: number[] = [];
      for (const end of ends) inverseMasses.push(yield* tx.read(end + INVERSE_MASS, 'mass'));
      return { particles: ends, inverseMasses, restLength };
    }

    return {
      initial,
      itemName: layout.itemName,
      *program(client) {
        const visits: Visit[] = [];
        const hoistedLoads = hoisted ? EDGE_FIELDS.length + 2 : 0;
        for (let row = client.id; row < edges.rows; row += threads) {
          const known = constantsOf(edges.at(row));
          yield client.work((INSTRUCTIONS.fetch + hoistedLoads) * instructionCycles);
          const visited = yield* client.atomic(
            function* (tx) {
              const constants = hoisted ? known : yield* readConstants(tx, edges.at(row));
              const ends = constants.particles;
              yield client.work(INSTRUCTIONS.locate * instructionCycles);
              const from = [
                yield* readPoint(tx, ends[0], 'position'),
                yield* readPoint(tx, ends[1], 'position'),
              ];
              yield client.work(INSTRUCTIONS.measure * instructionCycles);
              const to = pulled(from, constants);
              if (to !== null) {
                yield client.work(INSTRUCTIONS.pull * instructionCycles);
                for (const [index, end] of ends.entries()) yield* writePoint(tx, end, to[index], 'pull');
              }
              return ends.map((particle, index) => ({
                particle,
                from: from[index],
                to: (to ?? from)[index],
              }));
            },
            { label: 'relax', locks: known.particles },
          );
          visits.push(...visited);
        }
        return visits;
      },
      check(final, summaries: readonly Visit[][]) {
        const visits = summaries.flat();
        const expected = initial.slice();
        const held = new Set<string>();
        for (const { particle, from, to } of visits) {
          for (const axis of AXES.keys()) expected[particle + axis] += to[axis] - from[axis];
          held.add(`${particle}: ${initial.subarray(particle, particle + AXES.length).join()}`);
          if (to.join() !== from.join()) held.add(`${particle}: ${to.join()}`);
        }
        const torn = visits.find(({ particle, from }) => !held.has(`${particle}: ${from.join()}`));
        if (torn) return `particle ${particles.rowOf(torn.particle)} was seen where it never was.`;
        return layout.difference(final, expected, 'pulls');
      },
    };
  },
});
