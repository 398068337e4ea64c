import { describe, WeftError } from '../errors.js';

const IDENTIFIER = /^[A-Za-z_$][\w$]{0,59}$/;

/** Thrown inside a walk. It gathers its path on the way out, so a walk that succeeds pays nothing for paths. */
export class Refusal {
  constructor(
    private readonly offender: string,
    private readonly remedy: string,
    private path = '',
  ) {}

  /** Adds a step to the front of the path, if `error` is a refusal and not what a getter threw. */
  static within(error: unknown, step: string): unknown {
    if (error instanceof Refusal) error.path = step + error.path;
    return error;
  }

  toError(): WeftError {
    return new WeftError(
      'BAD_VALUE',
      `Cannot store value${this.path}: it is ${this.offender}. ${this.remedy}`,
    );
  }
}

export function damagedValue(): WeftError {
  return new WeftError('BAD_VALUE', "A stored value is damaged. Only Weft may write to a heap's memory.");
}

export function propertyStep(name: string | symbol): string {
  return typeof name === 'string' && IDENTIFIER.test(name) ? `.${name}` : `[${describe(name)}]`;
}

export function refuseType(offender: string): Refusal {
  return new Refusal(
    offender,
    'Convert it to primitives, plain objects, arrays, Map, Set, Date or typed arrays, or leave it out.',
  );
}

export function refuseSymbolKeys(object: object): void {
  const symbols = Object.getOwnPropertySymbols(object);
  for (let i = 0; i < symbols.length; i++) {
    if (!Object.prototype.propertyIsEnumerable.call(object, symbols[i])) continue;
    throw new Refusal('a property with a symbol for its key', 'Use a string key.', propertyStep(symbols[i]));
  }
}

/** For all but plain objects. An array's keys begin with those of its `elementCount` elements. */
export function refuseExtraProperties(object: object, kind: string, elementCount = 0): void {
  // Counting values spares making a string of each index.
  if (Object.values(object).length <= elementCount) return;
  throw new Refusal(
    `an extra property on ${kind === 'Array' ? 'an array' : `a ${kind}`}`,
    'Remove it, or put both in a plain object.',
    propertyStep(Object.keys(object)[elementCount]),
  );
}
