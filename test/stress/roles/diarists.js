// Workers that write down what each attempt saw. The diaries are in shared memory, so they outlive a killed worker.

import { nap } from '../nap.js';

const DIARY_BYTES = 2 ** 25;
const HEADER_BYTES = 4;
const CLOCK = 0;
const SERIAL = 1;
const KEYS = 6;
/** A register holds how often it was written, times this, plus a serial number. So its versions sort by value. */
const GENERATION = 2 ** 24;
/** Lists move on to fresh keys, so that they stay short. */
const SERIALS_FOR_A_LIST = 100;
const NAP_MILLISECONDS = 0.05;

export const newCounters = () => new Int32Array(new SharedArrayBuffer(8));
const next = (counters, which) => Atomics.add(counters, which, 1) + 1;

export class Diary {
  constructor(buffer = new SharedArrayBuffer(DIARY_BYTES)) {
    this.buffer = buffer;
    this.length = new Int32Array(buffer, 0, 1);
    this.bytes = Buffer.from(buffer, HEADER_BYTES);
  }

  /** An entry counts only once it is whole. */
  note(entry) {
    const line = `${JSON.stringify(entry)}\n`;
    if (this.bytes.write(line, this.length[0]) < line.length) throw new Error('The diary is full');
    Atomics.add(this.length, 0, line.length);
  }

  entries() {
    const lines = this.bytes.toString('utf8', 0, Atomics.load(this.length, 0)).split('\n');
    return lines.slice(0, -1).map((line) => JSON.parse(line));
  }
}

/** One space of keys over several kinds of container. */
function spread(containers) {
  const home = (key) => containers[key % containers.length];
  return { get: (key) => home(key).get(key), set: (key, value) => home(key).set(key, value) };
}

export const REGISTERS = ['register cells', 'registers', 'sorted registers'];

export const openRegisters = (heap) =>
  spread([
    heap.array('register cells', 'f64', KEYS),
    heap.map('registers'),
    heap.sortedMap('sorted registers'),
  ]);

/** Notes each attempt as unknown when its body ends, and its fate once that is known. */
function recordAttempts(block, { counters, diary }, body) {
  let start = next(counters, CLOCK);
  let attempt;
  const recorded = () => {
    if (attempt) diary.note({ ...attempt, status: 'aborted' });
    const accesses = [];
    try {
      body(accesses);
    } finally {
      attempt = { id: start, status: 'unknown', start, end: next(counters, CLOCK), accesses };
      diary.note(attempt);
      // The next attempt takes its snapshot before its body starts.
      start = next(counters, CLOCK);
    }
  };
  try {
    block(recorded);
  } catch (error) {
    if (attempt) diary.note({ ...attempt, status: 'aborted' });
    throw error;
  }
  diary.note({ ...attempt, status: 'committed', end: next(counters, CLOCK) });
}

function accessRegister(registers, accesses, item, serial) {
  const seen = registers.get(item) ?? 0;
  accesses.push({ kind: 'read', item, version: seen });
  if (serial === undefined) return;
  const version = (Math.floor(seen / GENERATION) + 1) * GENERATION + serial;
  accesses.push({ kind: 'write', item, version });
  registers.set(item, version);
}

/** A quarter of the blocks are snapshots. Naps in mid-body make conflicts likely, even on one core. */
function work(heap, shift, { rounds, isolation, random }, round) {
  shift.repeat((done) => {
    const readOnly = random.chance(0.25);
    const steps = Array.from({ length: 1 + random.below(4) }, () => ({
      key: random.below(KEYS),
      writes: !readOnly && random.chance(0.5),
    }));
    const block = (body) => (readOnly ? heap.snapshot(body) : heap.atomic(body, { isolation }));
    round(steps, block, () => random.chance(0.1) && nap(NAP_MILLISECONDS));
    if (done + 1 === rounds) shift.end();
  });
}

export function registrar(heap, shift, options) {
  const registers = openRegisters(heap);
  const desk = { counters: options.counters, diary: new Diary(options.diary) };
  work(heap, shift, options, (steps, block, dawdle) =>
    recordAttempts(block, desk, (accesses) => {
      for (const { key, writes } of steps) {
        accessRegister(registers, accesses, key, writes ? next(desk.counters, SERIAL) : undefined);
        dawdle();
      }
    }),
  );
}

/** Notes one snapshot of every register, which shows a last write that was lost. */
export function noteRegisters(heap, desk) {
  const registers = openRegisters(heap);
  recordAttempts(
    (body) => heap.snapshot(body),
    desk,
    (accesses) => {
      for (let key = 0; key < KEYS; key++) accessRegister(registers, accesses, key);
    },
  );
}

/** Writes every register, and waits to be killed before it can note whether that committed. */
export function casualty(heap, shift, { counters, diary, commits, arrivals }) {
  const registers = openRegisters(heap);
  const hang = () => {
    Atomics.add(arrivals, 0, 1);
    nap(Infinity);
  };
  const block = (body) =>
    heap.atomic(() => {
      body();
      if (commits) heap.afterCommit(hang);
      else hang();
    });
  shift.repeat(() =>
    recordAttempts(block, { counters, diary: new Diary(diary) }, (accesses) => {
      for (let key = 0; key < KEYS; key++) accessRegister(registers, accesses, key, next(counters, SERIAL));
    }),
  );
}

/** Two of these each read what the other writes, and neither commits until both have read. */
export function skewer(heap, shift, { counters, diary, isolation, own, arrivals }) {
  const registers = openRegisters(heap);
  const block = (body) => heap.atomic(body, { isolation });
  shift.repeat(() => {
    recordAttempts(block, { counters, diary: new Diary(diary) }, (accesses) => {
      accessRegister(registers, accesses, 1 - own);
      accessRegister(registers, accesses, own, next(counters, SERIAL));
      Atomics.add(arrivals, 0, 1);
      while (Atomics.load(arrivals, 0) < 2) nap(1);
    });
    shift.end();
  });
}

/** Notes operations as Jepsen does. */
export function appender(heap, shift, options) {
  const { counters, thread: process } = options;
  const lists = spread([heap.map('lists'), heap.sortedMap('sorted lists')]);
  const diary = new Diary(options.diary);
  const note = (type, value) => diary.note({ index: next(counters, CLOCK), process, type, f: 'txn', value });
  work(heap, shift, options, (steps, block, dawdle) => {
    const firstKey = Math.floor(Atomics.load(counters, SERIAL) / SERIALS_FOR_A_LIST);
    const plan = steps.map(({ key, writes }) =>
      writes ? ['append', firstKey + key, next(counters, SERIAL)] : ['r', firstKey + key, null],
    );
    const perform = ([kind, key, element]) => {
      const list = lists.get(key) ?? [];
      dawdle();
      if (kind === 'append') lists.set(key, [...list, element]);
      return [kind, key, element ?? list];
    };
    note('invoke', plan);
    note(
      'ok',
      block(() => plan.map(perform)),
    );
  });
}
