// Lists of ids, paths and groups on the command line.

import { existsSync } from 'node:fs';
import { isPath } from '../lab/load.js';
import { MACHINES } from '../lab/machine/kinds.js';

/** `all` stands for the lab's own designs or experiments, and a machine's id for those on that machine. */
export const GROUPS: readonly string[] = ['all', ...Object.keys(MACHINES)];

function isGroup(name: string): boolean {
  return GROUPS.includes(name);
}

/** The names in lists such as `vwvr,./mine.mjs`. */
export function namesIn(lists: readonly string[]): string[] {
  return lists.flatMap((list) =>
    isPath(list) && existsSync(list) ? list : list.split(',').map((name) => name.trim()),
  );
}

/** Puts its members in the place of each group, and gives each name once. */
export function withoutGroups(
  names: readonly string[],
  members: readonly { readonly id: string; readonly machine?: string }[],
): string[] {
  const idsIn = (group: string): string[] =>
    members.filter(({ machine }) => group === 'all' || group === machine).map(({ id }) => id);
  return [...new Set(names.flatMap((name) => (isGroup(name) ? idsIn(name) : name)))];
}
