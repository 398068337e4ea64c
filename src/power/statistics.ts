import { mean, sum } from '../lab/statistics.js';

/** About their mean. */
export function squaredError(values: readonly number[]): number {
  const centre = mean(values);
  return sum(values.map((value) => (value - centre) ** 2));
}

export function varies(values: readonly number[]): boolean {
  return values.some((value) => value !== values[0]);
}

export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
