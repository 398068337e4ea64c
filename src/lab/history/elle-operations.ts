// Pairs the invocations of a Jepsen history with their completions. An operation's time is its place in the file.

import { describe } from '../../errors.js';
import { refuseLine } from './bad-history.js';
import { Fields } from './data-reader.js';
import type { HistoryTransaction } from './history.js';

export type Scalar = number | string;

type MicroOperation = readonly ['append', Scalar, Scalar] | readonly ['r', Scalar, readonly Scalar[] | null];

export interface Call extends Pick<HistoryTransaction, 'id' | 'status' | 'start' | 'end'> {
  readonly line: number;
  readonly steps: readonly MicroOperation[];
}

const OUTCOMES = new Map<unknown, Call['status']>([
  ['ok', 'committed'],
  ['fail', 'aborted'],
  ['info', 'unknown'],
]);

/** In the order in which they began. As in Elle, each is numbered by the index of its completion. */
export function callsOf(operations: readonly Fields[]): Call[] {
  const calls: Call[] = [];
  const pending = new Map<unknown, Call>();
  const lastEnds = new Map<unknown, number>();
  operations.forEach((operation, time) => {
    const { line } = operation;
    const [type, process, index, value] = ['type', 'process', 'index', 'value'].map((key) =>
      operation.get(key),
    );
    if (process === 'nemesis' || (typeof process === 'string' && (operation.get('f') ?? 'txn') !== 'txn'))
      return;
    if (process !== undefined && !isScalar(process)) refuseLine(line, 'a process must be a number or a name');
    const id = Number.isSafeInteger(index) ? (index as number) : time;
    const invoked = pending.get(process);
    if (type === 'invoke') {
      if (invoked)
        refuseLine(line, `process ${describe(process)} has not completed its call of line ${invoked.line}`);
      pending.set(process, { id, status: 'unknown', start: time, line, steps: stepsOf(value, line) });
      return;
    }
    const status =
      OUTCOMES.get(type) ??
      refuseLine(line, `the type must be invoke, ok, fail or info, not ${describe(type)}`);
    const steps = invoked && status !== 'committed' ? invoked.steps : stepsOf(value, line);
    // With no invocation, all that is known is that a process does one thing at a time.
    const start = invoked?.start ?? (lastEnds.get(process) ?? -1) + 0.5;
    calls.push({ id, status, start, end: time, line, steps });
    pending.delete(process);
    if (process !== undefined) lastEnds.set(process, time);
  });
  return [...calls, ...pending.values()].sort((a, b) => a.start - b.start);
}

function isScalar(value: unknown): value is Scalar {
  return typeof value === 'number' || typeof value === 'string';
}

function isMicroOperation(step: unknown): step is MicroOperation {
  if (!Array.isArray(step) || step.length !== 3 || !isScalar(step[1])) return false;
  const value: unknown = step[2];
  if (step[0] === 'append') return isScalar(value);
  return step[0] === 'r' && (value === null || (Array.isArray(value) && value.every(isScalar)));
}

function stepsOf(value: unknown, line: number): MicroOperation[] {
  const remedy = 'Only list-append histories are read: [:append key element] and [:r key list]';
  if (!Array.isArray(value)) refuseLine(line, `the value is not a list of appends and reads. ${remedy}`);
  const bad = value.findIndex((step) => !isMicroOperation(step));
  if (bad >= 0)
    refuseLine(line, `step ${bad + 1} of the value is neither an append nor a read of a list. ${remedy}`);
  return value as MicroOperation[];
}

export function asOperation(value: unknown, line: number): Fields {
  if (value instanceof Fields) return value;
  const found = Array.isArray(value) ? 'a list' : describe(value);
  return refuseLine(
    line,
    `${found} stands where an operation should, such as {:type :ok, :process 0, :value [...]}`,
  );
}
