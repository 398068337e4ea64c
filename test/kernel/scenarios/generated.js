// Scenarios made up from a seed, for the combinations that nobody thought of.

import { Random } from '../../random.js';
import { SHAPES } from '../explorer/objects.js';
import { CELLS_PER_PAGE, derive, filledBlock, hang, inSequence, MANY, times, waitOn } from './parts.js';

const SHELVES_USED = 2;
const PEGS_USED = 3;
const NEARLY_A_SLAB = 240;

export function generated(seed) {
  const random = new Random(seed);
  // Few shapes, so that slabs are used up and change hands.
  const shapes = times(random.pick([0, 1, 1, 2]), () => random.pick(Object.values(SHAPES)));
  const program = { random, shapes, objectShare: shapes.length === 0 ? 0 : random.pick([0.4, 0.9]) };
  const tight = random.chance(0.2);
  return {
    name: `generated from seed ${seed}`,
    pages: tight ? 80 : 144,
    mayFill: tight || shapes.includes(SHAPES.outsize),
    grows: random.chance(0.5),
    warm: seed % 2 === 0,
    setUp: randomSetUp(program),
    threads: times(2 + random.below(2), () => randomProgram(program)),
  };
}

function randomSetUp({ random, shapes }) {
  const hung = shapes.length === 0 ? [] : times(random.below(PEGS_USED + 1), () => random.pick(shapes));
  const lengths = times(SHELVES_USED, () => random.pick([2, 3, MANY]));
  const records = random.chance(0.2) ? NEARLY_A_SLAB + random.below(16) : 0;
  return function* (owner, [a]) {
    for (const [shelf, length] of lengths.entries()) yield* filledBlock(owner, shelf, length);
    yield* hang(owner, ...hung);
    if (records === 0) return;
    const cells = yield* filledBlock(owner, SHELVES_USED, records);
    const view = yield* a.openView();
    yield* derive(a, [], cells);
    yield* a.closeView(view);
    yield* owner.atomic((tx) => tx.drop(SHELVES_USED));
  };
}

function randomProgram(program) {
  const steps = inSequence(times(2 + program.random.below(4), () => randomStep(program)));
  return (thread) => steps(thread, []);
}

function randomStep(program) {
  const { random } = program;
  const reading = inSequence(times(1 + random.below(3), () => randomRead(program)));
  const updating = randomBody(program, 2);
  const isolated = random.chance(0.2);
  return random.pick([
    (thread) => thread.atomic(updating),
    (thread) => thread.atomic(updating),
    (thread) => thread.atomic(updating),
    (thread) => thread.isolated(updating),
    (thread) => thread.snapshot(reading),
    function* (thread, views) {
      views.push(yield* thread.openView());
      yield* thread.atomic(updating);
    },
    function* (thread, views) {
      for (const view of views) yield* thread.readView(view, reading);
      if (views.length > 0) yield* thread.closeView(views.shift());
    },
    (thread) => thread.reap(),
    (thread) => waitOn(thread, inSequence([reading, updating]), { isolated }),
    (thread) => thread.call('shelveObjectSlabs'),
  ]);
}

function randomBody(program, depth) {
  return inSequence(times(1 + program.random.below(3), () => randomAction(program, depth)));
}

function randomAction(program, depth) {
  const { random } = program;
  const shelf = random.below(SHELVES_USED);
  const roll = random.fraction();
  if (roll < 0.25) return randomRead(program);
  if (roll < 0.9 && random.chance(program.objectShare)) return changeObject(program);
  if (roll < 0.75 || depth === 0) return onCell(random, random.pick(['set', 'add', 'update']));
  if (roll < 0.8) return (tx) => tx.drop(shelf);
  if (roll < 0.9) {
    const shape = [random.pick([2, MANY]), random.below(3) * CELLS_PER_PAGE];
    return (tx) => tx.create(shelf, ...shape);
  }
  const body = randomBody(program, depth - 1);
  const undo = random.chance(0.5);
  return roll < 0.96 ? (tx) => tx.nested(body, { undo }) : (tx) => tx.ensure(body);
}

function changeObject({ random, shapes }) {
  const peg = random.below(PEGS_USED);
  const shape = random.pick(shapes);
  return random.pick([
    (tx) => tx.put(peg, shape),
    (tx) => tx.put(peg, shape),
    (tx) => tx.remove(peg),
    onObject(random, (tx, { cells }) => tx.setEach(cells)),
  ]);
}

function* useObject(tx, object) {
  yield* tx.getOnce(object.cells[0]);
  if (object.shape === SHAPES.hinted) yield* tx.touch(object);
}

function onObject(random, action) {
  const peg = random.below(PEGS_USED);
  const call = random.pick(['fetch', 'fetch', 'search']);
  return function* (tx) {
    const object = yield* tx[call](peg);
    if (object) yield* action(tx, object);
  };
}

function randomRead({ random, objectShare }) {
  if (random.chance(objectShare)) return onObject(random, useObject);
  if (random.chance(0.6)) return onCell(random, random.pick(['get', 'get', 'getOnce', 'glance']));
  const call = random.pick(['getEach', 'sum', 'slice']);
  return onShelf(random, (tx, cells) => tx[call](cells));
}

function onCell(random, call) {
  const index = random.pick([0, 0, 1, -1]);
  return onShelf(random, (tx, cells) => tx[call](cells.at(index)));
}

function onShelf(random, action) {
  const shelf = random.below(SHELVES_USED);
  return function* (tx) {
    const cells = yield* tx.open(shelf);
    if (cells.length > 0) yield* action(tx, cells);
  };
}
