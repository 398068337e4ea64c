/** The stable names of what can go wrong. docs/api.md gives the cause of each. */
export type WeftErrorCode =
  | 'ABORTED'
  | 'ASYNC_BODY'
  | 'BAD_ARGUMENT'
  | 'BAD_HANDLE'
  | 'BAD_HISTORY'
  | 'BAD_INDEX'
  | 'BAD_KEY'
  | 'BAD_VALUE'
  | 'BAD_WGSL'
  | 'CLOSED'
  | 'CONFLICT'
  | 'DEVICE_FAILED'
  | 'DEVICE_LOST'
  | 'DROPPED'
  | 'EXHAUSTED'
  | 'HEAP_FULL'
  | 'IN_TRANSACTION'
  | 'NAME_TAKEN'
  | 'NO_ADAPTER'
  | 'NOT_ISOLATED'
  | 'NOT_PORTABLE'
  | 'NO_TRANSACTION'
  | 'NOTHING_READ'
  | 'OVERFLOW'
  | 'READ_ONLY'
  | 'RETRY'
  | 'SNAPSHOT_LIMIT'
  | 'STACK_OVERFLOW'
  | 'THREAD_LIMIT'
  | 'TIMEOUT'
  | 'TOO_LARGE'
  | 'TRANSACTIONS_FAILED'
  | 'VERSION_MISMATCH'
  | 'WOULD_BLOCK';

/** Every error that Weft throws. Test its `code`: the message may be reworded. */
export class WeftError extends Error {
  /** A cancellation has the name that programs look for in any API's. */
  override readonly name: 'WeftError' | 'AbortError';

  constructor(
    readonly code: WeftErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
    this.name = code === 'ABORTED' ? 'AbortError' : 'WeftError';
  }
}

export function hasCode(error: unknown, code: WeftErrorCode): boolean {
  return error instanceof WeftError && error.code === code;
}

export function closedError(): WeftError {
  return new WeftError('CLOSED', 'This thread has closed the heap. Attach to it again with Heap.attach.');
}

const LONGEST_QUOTE = 60;

/** A value as a message shows it. Runs none of the value's own code. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
    case 'bigint':
      return `${value}n`;
    case 'function':
      return 'a function';
    case 'object':
      return value === null ? 'null' : 'an object';
    default:
      return String(value);
  }
}

/** Refuses anything but an object with these keys, so that a misspelt option is not silently ignored. */
export function checkOptions(options: unknown, call: string, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `The options of ${call} must be an object, not ${describe(options)}.`,
    );
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    throw new WeftError(
      'BAD_ARGUMENT',
      `${call} has no option ${describe(key)}. It takes: ${known.join(', ')}.`,
    );
  }
}

export function checkWhole(value: unknown, subject: string, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new WeftError(
    'BAD_ARGUMENT',
    `${subject} must be a whole number from ${least} to ${most}, not ${describe(value)}.`,
  );
}

export function checkOneOf<T>(value: unknown, subject: string, known: readonly T[]): T {
  if (known.includes(value as T)) return value as T;
  const names = known.map((name) => (typeof name === 'string' ? `'${name}'` : name)).join(', ');
  throw new WeftError('BAD_ARGUMENT', `${subject} must be one of ${names}, not ${describe(value)}.`);
}

export function checkCallback(callback: unknown, call: string): void {
  if (typeof callback === 'function') return;
  throw new WeftError('BAD_ARGUMENT', `${call} takes a function, not ${describe(callback)}.`);
}
