// The designs that --design names, and what becomes of one that cannot do what is asked.

import { WeftError } from '../errors.js';
import { DESIGNS } from '../lab/designs/index.js';
import { loadDesign } from '../lab/load.js';
import { ModuleError } from '../lab/load/user-module.js';
import type { Design } from '../lab/run/design.js';
import { namesIn, withoutGroups } from './name-lists.js';
import type { Terminal } from './terminal.js';

export interface Choice {
  /** An id or a path. */
  readonly name: string;
  readonly design: Design;
  /** It came with a group such as `all`, and was not asked for by name. */
  readonly isOptional: boolean;
}

export function chooseDesigns(lists: readonly string[]): Promise<Choice[]> {
  const named = namesIn(lists);
  return Promise.all(
    withoutGroups(named, DESIGNS).map(async (name) => ({
      name,
      design: await loadDesign(name),
      isOptional: !named.includes(name),
    })),
  );
}

/** An optional design that refuses is left out, with a note. If all refuse, the fault is in what was asked. */
export async function withEach<T>(
  choices: readonly Choice[],
  terminal: Terminal,
  use: (choice: Choice, index: number) => T | Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  const refusers = new Map<string, string[]>();
  let firstRefusal: WeftError | undefined;
  for (const [index, choice] of choices.entries()) {
    try {
      results.push(await use(choice, index));
    } catch (error) {
      if (!choice.isOptional || !(error instanceof WeftError) || error instanceof ModuleError) throw error;
      firstRefusal ??= error;
      refusers.set(error.message, [...(refusers.get(error.message) ?? []), choice.name]);
    }
  }
  if (results.length === 0) throw firstRefusal;
  for (const [reason, names] of refusers) noteLeftOut(names, reason, terminal);
  return results;
}

export function noteLeftOut(names: readonly string[], reason: string, terminal: Terminal): void {
  if (names.length > 0) terminal.complain(`Left out ${names.join(', ')}. ${reason}`);
}
