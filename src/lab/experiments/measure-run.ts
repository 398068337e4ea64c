import { designNamed, kernelNamed, workloadNamed } from '../catalogue.js';
import { runKernel } from '../kernels/kernel.js';
import { simulate } from '../run/simulate.js';
import type { Measurement, Run } from './experiment.js';

export function measureRun({ design, workload, isKernel, seed = 1, settings }: Run): Measurement {
  if (isKernel) {
    // The whole job counts as one commit, so that throughput is speed.
    const job = { design, workload, seed, commits: 1, aborts: 0, abortsByCause: {} };
    return { ...job, ...runKernel(kernelNamed(workload), design, { seed, settings }) };
  }
  const simulation = simulate(designNamed(design), workloadNamed(workload), { seed, settings });
  return Object.assign(simulation, { history: undefined });
}
