// Readers of the two rings take no lock. Each test stops a reader at every step, while a writer gets to each of its own.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CommitRecord } from '../../../../dist/lab/designs/csmv/record.js';
import { keyOf, Sets } from '../../../../dist/lab/designs/csmv/sets.js';
import { Validator } from '../../../../dist/lab/designs/csmv/validation.js';
import { VersionBoxes } from '../../../../dist/lab/designs/csmv/version-boxes.js';
import { Kind, Thread } from '../../../../dist/lab/machine/operation.js';
import { Memory } from '../../../../dist/lab/machine/memory.js';

/** Runs one thread's program for as many operations as `advance` is told. */
function stepper(memory, programOf) {
  const program = programOf(new Thread(0));
  let step = { done: false };
  let result = 0;
  return function advance(operations = Infinity) {
    for (let done = 0; done < operations && !step.done; done++) {
      step = program.next(result);
      if (step.done) break;
      const { kind, address, value, expected } = step.value;
      result = memory.read(address);
      if (kind === Kind.Store || (kind === Kind.Cas && result === expected)) memory.write(address, value);
    }
    return step;
  };
}

/** What the reader can return. `setUp` gives the programs that run `before`, and of the `reader` and the `writer`. */
function outcomesOf(setUp) {
  const outcomes = new Set();
  for (let reads = 0, readerEnded = false; !readerEnded; reads++) {
    for (let writes = 0, writerEnded = false; !writerEnded; writes++) {
      const memory = new Memory(32);
      const { before, reader, writer } = setUp(memory);
      stepper(memory, before)();
      const read = stepper(memory, reader);
      readerEnded = read(reads).done;
      writerEnded = stepper(memory, writer)(writes).done;
      outcomes.add(read().value);
    }
  }
  return outcomes;
}

test("a read gives its snapshot's version or none, however its place in the box is reused", () => {
  const outcomes = outcomesOf((memory) => {
    const boxes = new VersionBoxes(memory, 2);
    return {
      before: (lane) => boxes.add(lane, 0, 101, 1),
      reader: (lane) => boxes.read(lane, 0, 1),
      *writer(lane) {
        for (const stamp of [2, 3, 4]) yield* boxes.add(lane, 0, 100 + stamp, stamp);
      },
    };
  });
  assert.deepEqual(outcomes, new Set([101, null]));
});

test('validation never passes a conflict, however its entry in the record is reused', () => {
  const causes = new Set();
  const observer = {
    outlivedRecord: () => causes.add('record'),
    lostToEntry: () => causes.add('validation'),
  };
  const outcomes = outcomesOf((memory) => {
    const options = { recordEntries: 2, readSetRoom: 1, writeSetRoom: 1 };
    const record = new CommitRecord(memory, options);
    const sets = new Sets(memory, options, false);
    function* commitWrite(lane, item, newest) {
      const update = { thread: 1, reads: 0, writes: 0 };
      yield* sets.addWrite(lane, update, item, 1);
      yield* record.reserve(lane, newest, newest + 1);
      yield* record.writeStamps(lane, update, newest, newest + 1);
      yield* record.writeKeys(lane, sets, update, newest, newest + 1);
      yield record.release(lane, newest + 1);
    }
    const validator = new Validator({ record, sets, observer }, false);
    return {
      *before(lane) {
        yield sets.addRead(lane, { thread: 0, reads: 0 }, keyOf(7));
        yield* commitWrite(lane, 7, 0);
      },
      reader: (lane) => validator.apart(lane, { thread: 0, reads: 1, anchor: 0 }, 1),
      *writer(lane) {
        for (const newest of [1, 2]) yield* commitWrite(lane, 8, newest);
      },
    };
  });
  assert.deepEqual([outcomes, causes], [new Set([false]), new Set(['record', 'validation'])]);
});
