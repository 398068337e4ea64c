// The options of designs, workloads and machines. They share one name space, so `--set key=value` reaches them all.

import { describe, WeftError } from '../errors.js';

type OptionValue = number | string | boolean;

/** What the user has set. Text is converted to the option's type. */
export type Settings = Readonly<Record<string, OptionValue>>;

export interface Option<T extends OptionValue = OptionValue> {
  readonly default: T;
  readonly help: string;
  /** @internal The default under `size=paper`, where the published value is too large to be the everyday one. */
  readonly paper?: T;
  readonly choices?: readonly T[];
  /** Bounds of a number, which by default is whole and from 0 to 2^31 - 1. */
  readonly min?: number;
  readonly max?: number;
  readonly fractional?: boolean;
}

export type Options = Readonly<Record<string, Option>>;

type Widened<T> = T extends number ? number : T extends boolean ? boolean : string;

export type ValuesOf<O extends Options> = { readonly [Name in keyof O]: Widened<O[Name]['default']> };

const LARGEST_NUMBER = 2 ** 31 - 1;

/** The value of each option: the user's setting, or else its default. */
export function resolveOptions<O extends Options>(options: O, settings: Settings): ValuesOf<O> {
  const values = Object.entries(options).map(([name, option]) => {
    if (Object.hasOwn(settings, name)) return [name, checkSetting(name, option, settings[name])];
    return [name, settings.size === 'paper' ? (option.paper ?? option.default) : option.default];
  });
  return Object.fromEntries(values) as ValuesOf<O>;
}

/** Refuses a setting that none of these options has, so that a misspelt one is not silently ignored. */
export function checkKnown(settings: Settings, tables: readonly Options[]): void {
  const known = [...new Set(tables.flatMap((options) => Object.keys(options)))].sort();
  const unknown = Object.keys(settings).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new WeftError(
    'BAD_ARGUMENT',
    `There is no option ${describe(unknown)} here. There are: ${known.join(', ')}.`,
  );
}

function checkSetting(name: string, option: Option, given: OptionValue): OptionValue {
  const value = typeof given === 'string' ? fromText(given, typeof option.default) : given;
  const { choices, min = 0, max = LARGEST_NUMBER, fractional = false } = option;
  const refuse = (expected: string): never => {
    throw new WeftError('BAD_ARGUMENT', `The option ${name} must be ${expected}, not ${describe(given)}.`);
  };
  if (choices !== undefined) return choices.includes(value) ? value : refuse(`one of ${choices.join(', ')}`);
  if (typeof option.default === 'boolean')
    return typeof value === 'boolean' ? value : refuse('true or false');
  if (typeof option.default === 'string') return typeof value === 'string' ? value : refuse('text');
  const fits =
    typeof value === 'number' && value >= min && value <= max && (fractional || Number.isInteger(value));
  return fits ? value : refuse(`a ${fractional ? '' : 'whole '}number from ${min} to ${max}`);
}

function fromText(text: string, type: string): OptionValue {
  if (type === 'number') return text.trim() === '' ? NaN : Number(text);
  return type === 'boolean' && (text === 'true' || text === 'false') ? text === 'true' : text;
}
