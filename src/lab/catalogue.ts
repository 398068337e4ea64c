// The lab's designs, workloads and kernels, by id.

import { checkOneOf } from '../errors.js';
import { BASELINES, DESIGNS } from './designs/index.js';
import { KERNELS } from './kernels/index.js';
import type { Kernel } from './kernels/kernel.js';
import type { Design } from './run/design.js';
import type { Workload } from './run/workload.js';
import { WORKLOADS } from './workloads/index.js';

function withId<T extends { readonly id: string }>(list: readonly T[], id: string, subject: string): T {
  const ids = list.map((each) => each.id);
  return list[ids.indexOf(checkOneOf(id, subject, ids))];
}

export function designNamed(id: string): Design {
  return withId([...DESIGNS, ...BASELINES], id, 'The design');
}

export function workloadNamed(id: string): Workload {
  return withId(WORKLOADS, id, 'The workload');
}

/** @internal */
export function kernelNamed(id: string): Kernel {
  return withId(KERNELS, id, 'The kernel');
}
