// A timed window that several threads share. Times are in milliseconds, on a clock that all threads read alike.

/** The warm-up's length, as a fraction of the timed window. */
export const WARM_UP = 0.6;

export interface Window {
  readonly opens: number;
  readonly closes: number;
}

function now(): number {
  return performance.timeOrigin + performance.now();
}

/** A window that opens after a warm-up, which starts now. */
export function windowOf(seconds: number): Window {
  const opens = now() + seconds * WARM_UP * 1000;
  return { opens, closes: opens + seconds * 1000 };
}

/** Repeats `batch`, which returns a count of operations, until the window closes. Returns those a second within it. */
export function rateWithin({ opens, closes }: Window, batch: () => number): number {
  let start = now();
  for (; start < opens; start = now()) batch();
  let operations = 0;
  let end;
  do operations += batch();
  while ((end = now()) < closes);
  return (operations / (end - start)) * 1000;
}
