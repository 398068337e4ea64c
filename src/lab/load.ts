// Finds a design or a workload by its id, or loads it from the user's own module.

import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { designNamed, workloadNamed } from './catalogue.js';
import { guardedDesign, guardedWorkload } from './load/guards.js';
import { UserModule } from './load/user-module.js';
import { MACHINES } from './machine/kinds.js';
import type { Design } from './run/design.js';
import type { Workload } from './run/workload.js';

/** No id has a dot or a slash. */
function isPath(name: string): boolean {
  return /[./\\]/.test(name);
}

export async function loadDesign(name: string): Promise<Design> {
  if (!isPath(name)) return designNamed(name);
  const module = new UserModule(name);
  return guardedDesign(module, {
    id: parse(name).name,
    summary: '',
    machine: 'cpu',
    ...(await module.load()),
  });
}

export async function loadWorkload(name: string): Promise<Workload> {
  if (!isPath(name)) return workloadNamed(name);
  const module = new UserModule(name);
  return guardedWorkload(module, { id: parse(name).name, summary: '', ...(await module.load()) });
}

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
