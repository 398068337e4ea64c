import type { Board, Join } from './board.js';
import { Frontier } from './frontier.js';

/** How many routes lie on each cell. Cell (x, y) has the index `y * width + x`. */
interface Depths {
  get(cell: number): number;
}

// Deeper cells are priced as this one, which keeps the price of any path exact in a double.
const MAX_PRICED_DEPTH = 30;
const PRICES = Float64Array.from({ length: MAX_PRICED_DEPTH + 1 }, (_, depth) => 2 ** depth);

// A cell's key is the price of getting there plus the steps still to go. A step adds the price of its
// cell, and takes one from the steps to go or adds one to them: two rises for each depth.
const TOWARDS = 0;
const AWAY = 1;
const RISES = Float64Array.from([...PRICES].flatMap((price) => [price - 1, price + 1]));

// Marks are stamped with the number of the search, so that nothing needs clearing between searches.
// A pad counts as settled in every search, which is what keeps routes out of it.
const PAD = 0xffffffff;

/**
 * Lee's expansion and backtrace, steered towards the goal as in A*. It holds one thread's scratch space:
 * a search writes nothing shared, and one that is cut short leaves nothing that the next can see.
 */
export class PathFinder {
  private readonly width: number;
  private readonly height: number;
  private readonly frontier: Frontier;
  private readonly marks: Uint32Array;
  private readonly cameFrom: Int32Array;
  /** The price of the best known path to each cell, that cell included. */
  private readonly paid: Float64Array;
  /** The mark of a cell that this search has reached. One more marks it as settled. */
  private reached = 0;

  constructor(
    { width, height, pads }: Board,
    private readonly depths: Depths,
  ) {
    this.width = width;
    this.height = height;
    this.frontier = new Frontier(RISES, width * height);
    this.marks = new Uint32Array(width * height);
    this.cameFrom = new Int32Array(width * height);
    this.paid = new Float64Array(width * height);
    for (const [x, y] of pads) this.marks[y * width + x] = PAD;
  }

  /** The cells of a cheapest path from the join's first end to its second, or null if pads cut them off. */
  find({ from, to }: Join): number[] | null {
    const start = from[1] * this.width + from[0];
    const goal = to[1] * this.width + to[0];
    if (start === goal) return [start];

    const last = this.expand(start, to[0], to[1]);
    if (last < 0) return null;
    const path = [goal];
    for (let cell = last; cell !== start; cell = this.cameFrom[cell]) path.push(cell);
    path.push(start);
    return path.reverse();
  }

  /** Gives the neighbour of the goal that is cheapest to reach (the last step costs the same from all), or -1. */
  private expand(start: number, goalX: number, goalY: number): number {
    const { width, height, frontier, marks } = this;
    this.reached += 2;
    const settled = this.reached + 1;
    this.paid[start] = 0;
    frontier.reset(start);

    for (let cell = frontier.take(); cell >= 0; cell = frontier.take()) {
      if (marks[cell] === settled) continue;
      if (marks[cell] !== PAD) marks[cell] = settled;

      const y = (cell / width) | 0;
      const x = cell - y * width;
      if (Math.abs(x - goalX) + Math.abs(y - goalY) === 1) return cell;

      if (x > 0 && marks[cell - 1] < settled) this.step(cell, cell - 1, x > goalX ? TOWARDS : AWAY);
      if (x < width - 1 && marks[cell + 1] < settled) this.step(cell, cell + 1, x < goalX ? TOWARDS : AWAY);
      if (y > 0 && marks[cell - width] < settled) this.step(cell, cell - width, y > goalY ? TOWARDS : AWAY);
      if (y < height - 1 && marks[cell + width] < settled) {
        this.step(cell, cell + width, y < goalY ? TOWARDS : AWAY);
      }
    }
    return -1;
  }

  private step(cell: number, next: number, heading: number): void {
    const { marks, paid, cameFrom, reached } = this;
    // Entering a cell costs the same from every side, so two ways in compare without reading its depth.
    if (marks[next] === reached && paid[cameFrom[next]] <= paid[cell]) return;
    const depth = Math.min(this.depths.get(next), MAX_PRICED_DEPTH);
    marks[next] = reached;
    cameFrom[next] = cell;
    paid[next] = paid[cell] + PRICES[depth];
    this.frontier.push(next, 2 * depth + heading);
  }
}
