// A tile as dataflow: a thread for each cell, which fires once it has its operands (Listings 14 and 15).

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Channels } from './channels.js';
import { bestScore, SCORING, type TileProgram } from './grid.js';
import { BRANCH, COMPARE, compute } from './instructions.js';
import { LOCK_BITS, type LockUnit, OFF } from './lock-unit.js';

/** Where a cell's operands are, as so many rows up and columns back: west, north and north-west. */
const OPERANDS = [
  [0, 1],
  [1, 0],
  [1, 1],
] as const;

/** With its halo, a tile has a word for each lock bit. */
export const LARGEST_TILE: number = Math.sqrt(LOCK_BITS) - 1;
export const LARGEST_PRIVATE_TILE: number = Math.floor(Math.sqrt(LOCK_BITS / OPERANDS.length));

interface Cell {
  readonly row: number;
  readonly column: number;
  /** Its word in the scratchpad. */
  readonly word: number;
  /** Makes its score of its operands. */
  score(operands: readonly number[]): Steps<number>;
}

/** How the cells of a tile are joined. */
interface Wiring {
  claim(lane: Lane, cell: Cell): Steps<unknown>;
  /** Waits for the cell's operands, and passes its score on. */
  act(lane: Lane, cell: Cell): Steps;
}

/** A block has `(tileSide + 1)²` threads, and `cells` a word for each. Those of the halo only fetch it. */
function dataflow(machine: Simt, tileSide: number, cells: number, wiring: Wiring): TileProgram {
  return function* (lane, tile) {
    const row = Math.floor(lane.rank / (tileSide + 1));
    const column = lane.rank % (tileSide + 1);
    const isInTile = row <= tile.height && column <= tile.width;
    const isActor = isInTile && row > 0 && column > 0;
    let isMatch = false;
    let score = 0;
    const cell: Cell = {
      row,
      column,
      word: cells + lane.rank,
      *score([west, north, northWest]) {
        yield compute(lane, machine, SCORING);
        machine.noteProgress();
        return (score = bestScore(north, west, northWest, isMatch));
      },
    };
    yield* lane.when(isInTile && !isActor, function* () {
      yield lane.store(cell.word, yield lane.load(tile.scoreAt(row, column)));
    });
    yield* lane.when(isActor, function* () {
      const letter = yield lane.loadCached(tile.rowLetterAt(row));
      isMatch = letter === (yield lane.loadCached(tile.columnLetterAt(column)));
      yield* wiring.claim(lane, cell);
    });
    yield lane.barrier();
    yield* lane.when(isActor, function* () {
      yield* wiring.act(lane, cell);
      yield lane.store(tile.scoreAt(row, column), score);
    });
  };
}

/**
 * Polls the channels at `words` until each has given its operand. A cell fires inside this loop, because its neighbour
 * in the warp needs the score before the warp can reconverge.
 */
function fireWhenReady(
  lane: Lane,
  machine: Simt,
  poll: Channels['poll'],
  words: readonly number[],
  fire: (operands: number[]) => Steps,
): Steps {
  const awaited = [...words];
  const operands = words.map(() => 0);
  return lane.loop(function* () {
    for (let at = 0; at < awaited.length; at++) {
      const { value, isTaken } = yield* poll(lane, awaited[at]);
      if (!isTaken) continue;
      operands[at] = value;
      awaited[at] = OFF;
    }
    const isReady = awaited.every((word) => word === OFF);
    yield compute(lane, machine, COMPARE);
    yield* lane.when(isReady, () => fire(operands));
    yield compute(lane, machine, BRANCH);
    return !isReady;
  });
}

/** Figure 8: a cell's word is the one channel to all its consumers. Nobody claims the halo, so it is ready at once. */
export function withSharedChannels(
  machine: Simt,
  tileSide: number,
  cells: number,
  channels: Channels,
): TileProgram {
  const pitch = tileSide + 1;
  return dataflow(machine, tileSide, cells, {
    claim: (lane, { word }) => channels.claim(lane, word),
    act: (lane, { word, score }) =>
      fireWhenReady(lane, machine, channels.poll, [word - 1, word - pitch], function* (operands) {
        // The other two depend on the north-west cell, so it is ready.
        const northWest = yield lane.load(word - pitch - 1);
        yield* channels.publish(lane, word, yield* score([...operands, northWest]));
      }),
  });
}

/** Figure 9: a cell has a channel to each consumer, which keeps the token. The halo is read with plain loads. */
export function withPrivateChannels(unit: LockUnit, tileSide: number, cells: number): TileProgram {
  const { machine } = unit;
  const first = machine.allocateScratchpad(OPERANDS.length * tileSide ** 2);
  const channelFrom = (row: number, column: number, operand: number): number =>
    row === 0 || column === 0 ? OFF : first + (operand * tileSide + row - 1) * tileSide + column - 1;
  const outputsOf = ({ row, column }: Cell): number[] =>
    OPERANDS.map((_, at) => channelFrom(row, column, at));
  return dataflow(machine, tileSide, cells, {
    *claim(lane, cell) {
      for (const output of outputsOf(cell)) yield* unit.tryLock(lane, output);
    },
    *act(lane, cell) {
      const inputs = OPERANDS.map(([up, back], at) => channelFrom(cell.row - up, cell.column - back, at));
      const halo: number[] = [];
      for (const [at, [up, back]] of OPERANDS.entries()) {
        yield* lane.when(inputs[at] === OFF, function* () {
          halo[at] = yield lane.load(cell.word - up * (tileSide + 1) - back);
        });
      }
      yield* fireWhenReady(lane, machine, unit.tryLock.bind(unit), inputs, function* (operands) {
        const score = yield* cell.score(operands.map((operand, at) => halo[at] ?? operand));
        for (const output of outputsOf(cell)) yield unit.unlock(lane, output, score);
      });
      // The bits outlive the block, and the next one expects them free.
      for (const input of inputs) yield unit.unlock(lane, input, 0);
    },
  });
}
