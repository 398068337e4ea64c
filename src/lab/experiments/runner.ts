// Runs experiments, and judges their findings. A run depends only on its own seed and settings, so the results are
// the same however the runs are spread over the cores.

import { availableParallelism } from 'node:os';
import type { Chart, Experiment, Finding, Measurement, Run } from './experiment.js';
import { RunnerPool } from './runner-pool.js';
import { type Verdict, verdictOf } from './verdict.js';

export interface JudgedFinding extends Finding {
  readonly verdict: Verdict;
}

export interface InvalidRun extends Run {
  readonly problems: readonly string[];
}

export interface ExperimentResult extends Omit<Experiment, 'run'> {
  readonly findings: readonly JudgedFinding[];
  readonly charts: readonly Chart[];
  /** How many different runs it took, and their simulated operations. */
  readonly runs: number;
  readonly operations: number;
  /** Those that stalled, or broke an invariant or a guarantee. A form that is kept to show a flaw has none to break. */
  readonly invalid: readonly InvalidRun[];
}

interface RunnerOptions {
  /** One for each core if not given. */
  readonly workers?: number;
  /** `known` grows when an experiment asks for more runs. */
  onProgress?(done: number, known: number): void;
}

export async function runExperiments(
  experiments: readonly Experiment[],
  { workers = availableParallelism(), onProgress }: RunnerOptions = {},
): Promise<ExperimentResult[]> {
  const pool = new RunnerPool(workers);
  const started = new Map<string, Promise<Measurement>>();
  let done = 0;
  const measureOnce = (run: Run): Promise<Measurement> => {
    const key = keyOf(run);
    const measurement =
      started.get(key) ?? pool.measure(run).finally(() => onProgress?.(++done, started.size));
    started.set(key, measurement);
    return measurement;
  };
  try {
    return await Promise.all(experiments.map((experiment) => runExperiment(experiment, measureOnce)));
  } finally {
    await pool.close();
  }
}

function keyOf({ design, workload, isKernel = false, seed = 1, settings = {} }: Run): string {
  const names = Object.keys(settings).sort();
  return JSON.stringify([design, workload, isKernel, seed, names.map((name) => [name, settings[name]])]);
}

async function runExperiment(
  experiment: Experiment,
  measureOnce: (run: Run) => Promise<Measurement>,
): Promise<ExperimentResult> {
  const asked = new Map<string, Run>();
  const { findings, charts } = await experiment.run((runs) => {
    for (const run of runs) asked.set(keyOf(run), run);
    return Promise.all(runs.map(measureOnce));
  });
  // Sorted, because the order of asking can depend on which runs ended first.
  const runs = [...asked.keys()].sort().map((key) => asked.get(key) as Run);
  const measurements = await Promise.all(runs.map(measureOnce));
  const { id, title, paper, machine, method } = experiment;
  return {
    id,
    title,
    paper,
    machine,
    method,
    findings: findings.map((finding) => ({ ...finding, verdict: verdictOf(finding.expectation) })),
    charts,
    runs: runs.length,
    operations: measurements.reduce((sum, { operations }) => sum + operations, 0),
    invalid: measurements.flatMap(({ valid, guarantee, problems }, index) =>
      valid || guarantee === 'none' ? [] : [{ ...runs[index], problems }],
    ),
  };
}
