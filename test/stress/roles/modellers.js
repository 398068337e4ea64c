// Containers that one worker has to itself, so that every answer is known, however the others treat the heap.

import assert from 'node:assert/strict';
import { KINDS, randomCommand, supplyOf } from '../../collections/models.js';

const SPANS = [5, 60, 400];
const COMMANDS_FOR_A_CONTAINER = 300;

/** Holds a container of one kind after another to its model. A block that is refused must leave no trace. */
export function modeller(heap, shift, { name, random }) {
  let subject;
  const replace = () => {
    const kind = random.pick(Object.values(KINDS));
    const container = heap.atomic(() => (heap.drop(name), kind.open(heap, name)));
    subject?.past?.view.close();
    subject = { kind, container, model: new kind.Model(), supply: supplyOf(random, random.pick(SPANS)) };
  };
  const change = ({ kind, container, model, supply }) => {
    const command = randomCommand(kind, random, supply);
    const isolation = random.pick(['serializable', 'snapshot']);
    assert.deepEqual(
      heap.atomic(() => command(container), { isolation }),
      command(model),
      command.label,
    );
  };
  const lookBack = ({ kind, container, model, supply, past }) => {
    if (past !== undefined) {
      const command = randomCommand(kind, random, supply, { readOnly: true });
      assert.deepEqual(
        past.view.read(() => command(container)),
        command(past.model),
        command.label,
      );
      if (random.chance(0.9)) return;
      past.view.close();
    }
    subject.past = { view: heap.openSnapshot(), model: new kind.Model(model) };
  };
  shift.repeat(() => {
    if (subject === undefined || random.chance(1 / COMMANDS_FOR_A_CONTAINER)) replace();
    else if (random.chance(0.2)) lookBack(subject);
    else change(subject);
  });
}
