export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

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
