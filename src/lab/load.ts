// Finds a design or a workload by its id, or loads it from the user's own module.

import { parse } from 'node:path';
import { designNamed, workloadNamed } from './catalogue.js';
import { guardedDesign, guardedWorkload } from './load/guards.js';
import { UserModule } from './load/user-module.js';
import type { Design } from './run/design.js';
import type { Workload } from './run/workload.js';

/** No id has a dot or a slash. */
export function isPath(name: string): boolean {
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
