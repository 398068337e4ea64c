// The small values of the map and queue cases. Each is made from a number, so that a reader can check it.

export interface Account {
  readonly id: number;
  readonly name: string;
  readonly score: number;
  readonly active: boolean;
}

export type Value = number | string | Account;

export const VALUE_KINDS = ['numbers', 'strings', 'objects'] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** As a string arrives from a file or a socket: in one piece, where joining strings may leave a rope. */
export function flat(text: string): string {
  return decoder.decode(encoder.encode(text));
}

export function valueOf(kind: ValueKind, id: number): Value {
  if (kind === 'numbers') return id;
  if (kind === 'strings') return flat(`customer-${id}@mail`);
  return { id, name: flat(`name-${id}`), score: id + 0.5, active: id % 2 === 0 };
}

export function checkValue(found: unknown, expected: Value): void {
  if (found === expected || (typeof expected === 'object' && isAccount(found as Account, expected))) return;
  throw new Error(`Found ${JSON.stringify(found)} in place of ${JSON.stringify(expected)}`);
}

function isAccount(found: Account | undefined, { id, name, score, active }: Account): boolean {
  return found?.id === id && found.name === name && found.score === score && found.active === active;
}
