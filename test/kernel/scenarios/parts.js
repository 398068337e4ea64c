// What scenarios are put together from.

import { CELL_BYTES, PAGE_BYTES } from '../../../dist/kernel/abi.js';

export const CELLS_PER_PAGE = PAGE_BYTES / CELL_BYTES;
/** More reads than a short transaction holds, and enough cells for the bulk calls to use vectors. */
export const MANY = 19;
export const SMALL_HEAP = 64;

export function times(count, make) {
  return Array.from({ length: count }, make);
}

/** Every choice is made here and now, so that a body does the same each time that it runs. */
export function inSequence(parts) {
  return function* (...args) {
    for (const part of parts) yield* part(...args);
  };
}

/** Makes a block whose cells all have values. */
export function* filledBlock(thread, shelf, length, padding) {
  return yield* thread.atomic(function* (tx) {
    const cells = yield* tx.create(shelf, length, padding);
    yield* tx.setEach(cells);
    return cells;
  });
}

/** A set-up with one block that is never freed. */
export const withCells = (length) => (owner) => filledBlock(owner, 0, length);

/** Reads the cells, then writes them, in one transaction. */
export const update = (thread, ...cells) => thread.atomic((tx) => tx.update(...cells));

/** Reads `read` and writes `written`, in one transaction. */
export const derive = (thread, read, written, options) =>
  thread.atomic(function* (tx) {
    yield* tx.getEach(read);
    yield* tx.setEach(written);
  }, options);

/** Overwrites the cells many times, with nothing reading in between. The oracle is spared all but the last. */
export function* churn(thread, cells, times) {
  for (let time = 1; time < times; time++) {
    for (const { address } of cells) thread.kernel.writeNumber(address, time);
    thread.kernel.commit();
  }
  yield* derive(thread, [], cells);
}

/** Updates the first and last cells of whatever block is on a shelf. */
export const updateShelf = (thread, shelf) =>
  thread.atomic(function* (tx) {
    const cells = yield* tx.open(shelf);
    if (cells.length > 0) yield* tx.update(cells[0], cells.at(-1));
  });

export const readShelf = (shelf) =>
  function* (tx) {
    yield* tx.getEach(yield* tx.open(shelf));
  };

export const overwriteShelf = (shelf) =>
  function* (tx) {
    yield* tx.setEach(yield* tx.open(shelf));
  };

/** Frees the block on a shelf, then makes another, which takes its pages unless they are pinned. */
export function* recycle(thread, shelf, length, padding) {
  yield* thread.atomic((tx) => tx.drop(shelf));
  yield* thread.atomic((tx) => tx.create(shelf, length, padding));
}

/** Takes all the free pages of a small heap but `spare`. */
export function* fillHeap(owner, spare) {
  const free = SMALL_HEAP - Math.floor(owner.kernel.bytesInUse() / PAGE_BYTES) - 1;
  yield* owner.atomic((tx) => tx.create(3, 1, (free - spare - 1) * CELLS_PER_PAGE));
}

export const put = (thread, peg, shape) => thread.atomic((tx) => tx.put(peg, shape));

export const remove = (thread, peg) => thread.atomic((tx) => tx.remove(peg));

/** Hangs objects on the first pegs, and leaves their slabs for any thread to take. */
export function* hang(thread, ...shapes) {
  for (const [peg, shape] of shapes.entries()) yield* put(thread, peg, shape);
  yield* thread.call('shelveObjectSlabs');
}

/** Runs `body`, and the first time that it gets to the end, waits for a change and runs it again. */
export function waitOn(thread, body, options) {
  const { waits } = thread;
  return thread.atomic(function* (tx) {
    yield* tx.ensure(body);
    if (thread.waits === waits) yield* tx.retry();
  }, options);
}
