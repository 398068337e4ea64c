// Points in space, whose coordinates are the first fields of a record.

import type { Steps } from '../machine/operation.js';
import type { Transaction } from '../run/workload.js';

export const AXES: readonly string[] = ['x', 'y', 'z'];

export type Point = readonly number[];

export function* readPoint(tx: Transaction, record: number, site: string): Steps<Point> {
  const point: number[] = [];
  for (const axis of AXES.keys()) point.push(yield* tx.read(record + axis, site));
  return point;
}

export function* writePoint(tx: Transaction, record: number, point: Point, site: string): Steps {
  for (const axis of AXES.keys()) yield* tx.write(record + axis, point[axis], site);
}
