// What a block does in one launch, after Table 2-1 of the dissertation. Its tile and halo stay in the scratchpad.
// Computing threads update it in place, with no barrier between steps, while communication threads trade its edges.
//
// Only a tile's own block writes its cells, so whatever a neighbour reads, however old, is a value that the cell has had.

import type { Steps } from '../../machine/operation.js';
import type { Lane } from '../../machine/simt/lane.js';
import type { Simt } from '../../machine/simt/simt.js';
import type { Grid } from './grid.js';
import type { IncoherentL1 } from './incoherent-l1.js';
import type { Problem } from './problem.js';
import { linksOf, type Point, type Tiling } from './tiling.js';

export type Exchange = 'none' | 'up-down' | 'four-way' | 'packed';

/** Four additions as a tree, and a multiplication. */
const UPDATE_DEPTH = 4;

export interface Plan extends Tiling {
  readonly exchange: Exchange;
  readonly launchSteps: number;
  readonly exchangeSteps: number;
  /** With none, the computing threads move the halo themselves. */
  readonly exchangeThreads: number;
}

interface Shared {
  readonly machine: Simt;
  readonly problem: Problem;
  readonly grid: Grid;
  /** Null if halos are read past L1. */
  readonly l1: IncoherentL1 | null;
  /** Room for a tile and its halo. */
  readonly scratchpad: number;
}

/** One word's two addresses. */
interface Transfer {
  readonly local: number;
  readonly global: number;
}

interface Channel {
  readonly edge: Transfer;
  readonly halo: Transfer;
}

interface Cell extends Transfer {
  readonly guidanceAt: number;
  /** Its neighbours but for the thread's other cell, which is in a register. */
  readonly neighbours: readonly number[];
  guidance: number;
  value: number;
}

export function computingThreads({ tileWidth, tileHeight }: Tiling): number {
  return (tileWidth * tileHeight) / 2;
}

/** Communication threads start a warp of their own, or they would take turns with computing ones. */
export function blockThreadsOf(plan: Plan, warpSize: number): number {
  if (plan.exchangeThreads === 0) return computingThreads(plan);
  return Math.ceil(computingThreads(plan) / warpSize) * warpSize + plan.exchangeThreads;
}

export class TileThread {
  /** Two, one above the other, the red one first. A communication thread has none. */
  readonly #cells: Cell[] = [];
  /** Its share of the halo, and the part of that which it exchanges. */
  readonly #halo: Transfer[] = [];
  readonly #channels: Channel[] = [];
  /** Its share of the packed edges, which the computing threads' last stores do not reach. */
  readonly #packedEdges: Transfer[] = [];

  constructor(
    private readonly lane: Lane,
    private readonly tile: Point,
    private readonly plan: Plan,
    private readonly shared: Shared,
  ) {
    const movers = plan.exchangeThreads || computingThreads(plan);
    const mover = lane.rank - (shared.machine.options.blockThreads - movers);
    if (lane.rank < computingThreads(plan)) this.#takeCells();
    if (mover >= 0) this.#takeLinks(mover, movers);
  }

  *run(): Steps {
    const { lane } = this;
    const { exchange, launchSteps, exchangeSteps } = this.plan;
    const interval = exchange === 'none' ? launchSteps : exchangeSteps;
    yield* lane.region('load', this.#load(), true);
    yield lane.barrier();
    for (let left = launchSteps; left > 0; left -= interval) {
      yield* lane.region('exchange', this.#exchange(), true);
      yield* lane.region('compute', this.#compute(Math.min(interval, left)), true);
      if (exchange !== 'none') yield lane.barrier();
    }
    yield* lane.region('store', this.#store(), true);
  }

  *#load(): Steps {
    const { lane } = this;
    for (const cell of this.#cells) {
      cell.guidance = yield lane.load(cell.guidanceAt);
      cell.value = yield lane.load(cell.global);
      yield lane.store(cell.local, cell.value);
    }
    for (const halo of this.#halo) yield* this.#fetch(halo);
  }

  *#exchange(): Steps {
    for (const { edge, halo } of this.#channels) {
      yield* this.#publish(edge.global, yield this.lane.load(edge.local));
      yield* this.#fetch(halo);
    }
  }

  *#compute(steps: number): Steps {
    const { lane } = this;
    const cells = this.#cells;
    const { machine } = this.shared;
    const cycles = UPDATE_DEPTH * machine.options.aluCycles;
    for (let update = 0; update < steps * cells.length; update++) {
      const cell = cells[update % 2];
      let sum = cells[1 - (update % 2)].value - cell.guidance;
      sum += yield lane.load(cell.neighbours[0]);
      sum += yield lane.load(cell.neighbours[1]);
      sum += yield lane.load(cell.neighbours[2]);
      yield lane.work(cycles);
      yield lane.store(cell.local, (cell.value = sum / 4));
      machine.noteProgress();
    }
  }

  *#store(): Steps {
    for (const { global, value } of this.#cells) yield* this.#publish(global, value);
    for (const { global, local } of this.#packedEdges)
      yield* this.#publish(global, yield this.lane.load(local));
    yield this.lane.fence();
  }

  *#publish(address: number, value: number): Steps {
    yield this.lane.store(address, value);
    this.shared.l1?.noteStore(this.lane.core, address);
  }

  *#fetch({ local, global }: Transfer): Steps {
    const { lane } = this;
    const { l1 } = this.shared;
    yield lane.store(local, yield l1 === null ? lane.load(global) : lane.together(l1.load, global));
  }

  #takeCells(): void {
    const { grid } = this.shared;
    const x = this.lane.rank % this.plan.tileWidth;
    const top = 2 * Math.floor(this.lane.rank / this.plan.tileWidth);
    for (const y of [top + (x % 2), top + 1 - (x % 2)]) {
      const at = this.#inGrid({ x, y });
      this.#cells.push({
        local: this.#local(x, y),
        global: grid.value(at.x, at.y),
        guidanceAt: grid.guidance(at.x, at.y),
        neighbours: [this.#local(x - 1, y), this.#local(x + 1, y), this.#local(x, y === top ? y - 1 : y + 1)],
        guidance: 0,
        value: 0,
      });
    }
  }

  #takeLinks(mover: number, movers: number): void {
    const { exchange } = this.plan;
    for (const link of linksOf(this.plan).filter((_, index) => index % movers === mover)) {
      const { x, y } = this.#inGrid(link.halo);
      const isSideways = link.edge.y === link.halo.y;
      const hasNeighbour = this.shared.problem.contains(x, y);
      const isPacked = exchange === 'packed' && isSideways && hasNeighbour;
      const [edge, halo] = [link.edge, link.halo].map((cell) => this.#transferOf(cell, isPacked));
      this.#halo.push(halo);
      if (isPacked) this.#packedEdges.push(edge);
      if (hasNeighbour && exchange !== 'none' && !(exchange === 'up-down' && isSideways))
        this.#channels.push({ edge, halo });
    }
  }

  #transferOf(cell: Point, isPacked: boolean): Transfer {
    const { grid } = this.shared;
    const { x, y } = this.#inGrid(cell);
    return { local: this.#local(cell.x, cell.y), global: isPacked ? grid.packed(x, y) : grid.value(x, y) };
  }

  #inGrid({ x, y }: Point): Point {
    return { x: this.tile.x * this.plan.tileWidth + x, y: this.tile.y * this.plan.tileHeight + y };
  }

  #local(x: number, y: number): number {
    return this.shared.scratchpad + (y + 1) * (this.plan.tileWidth + 2) + x + 1;
  }
}
