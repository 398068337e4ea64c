// A place at which attempts are lost, and the text under which threads count it.

import type { Key } from '../../values/keys.js';
import { hashOfText } from '../text-hash.js';

export const enum Place {
  /** The container as a whole. Every loss is counted here too. */
  Anywhere,
  /** The container's own cell whose number is the key. */
  Cell,
  Key,
  /** What leads to a key, or makes room for one. */
  Structure,
  /** What a call without a key has read beyond the container's own cells. */
  Contents,
  /** The directory of names. This and the next have no container. */
  Names,
  Unknown,
}

/** The kind of a site that has no container. */
export const NO_KIND = 0;

export interface Site {
  readonly name: string;
  readonly kind: number;
  readonly place: Place;
  readonly key?: Key;
}

const LONGEST_NAME = 64;
const LONGEST_KEY = 128;
const HEAD_UNITS = 4;
/** An ellipsis and a hash. */
const SUFFIX_UNITS = 9;
export const LONGEST_LABEL = HEAD_UNITS + LONGEST_NAME + LONGEST_KEY + 2 * SUFFIX_UNITS;

const KEY_TYPES = ['undefined', 'string', 'number', 'bigint'];
const KEY_PARSERS = [(): undefined => undefined, String, Number, BigInt];

export function labelOf({ name, kind, place, key }: Site): string {
  const shortName = shortened(name, LONGEST_NAME);
  const keyText = String(key ?? '');
  const type = KEY_TYPES.indexOf(keyText.length > LONGEST_KEY ? 'string' : typeof key);
  return (
    String.fromCharCode(kind, place, type, shortName.length) + shortName + shortened(keyText, LONGEST_KEY)
  );
}

export function siteOf(label: string): Site {
  const [kind, place, type, nameLength] = Array.from({ length: HEAD_UNITS }, (_, at) => label.charCodeAt(at));
  const keyStart = HEAD_UNITS + nameLength;
  return {
    name: label.slice(HEAD_UNITS, keyStart),
    kind,
    place,
    key: KEY_PARSERS[type](label.slice(keyStart)),
  };
}

/** Texts that differ only after the cut stay apart. */
function shortened(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most)}…${hashOfText(text).toString(16)}`;
}
