// What an experiment is: the runs that it needs, and what it makes of their results. It runs nothing itself, so that
// the runs can be spread over the cores.

import type { MachineId } from '../machine/machine.js';
import type { Settings } from '../options.js';
import type { Simulation } from '../run/simulate.js';

/** One simulation, of a design and a workload that the lab has. */
export interface Run {
  readonly design: string;
  readonly workload: string;
  /** If so, `workload` is the id of a kernel, and `design` one of its variants. */
  readonly isKernel?: boolean;
  readonly seed?: number;
  readonly settings?: Settings;
}

/** A kernel has no guarantee but its answer. */
export type Measurement = Omit<Simulation, 'history' | 'guarantee'> & Partial<Pick<Simulation, 'guarantee'>>;

export type Measure = (runs: readonly Run[]) => Promise<Measurement[]>;

/** Takes each run to be of a kernel. */
export function ofKernels(measure: Measure): Measure {
  return (runs) => measure(runs.map((run) => ({ ...run, isKernel: true })));
}

/** Commits in a million cycles. */
export function throughput({ commits, cycles }: Measurement): number {
  return (1e6 * commits) / cycles;
}

export function attemptsPerCommit({ aborts, commits }: Measurement): number {
  return 1 + aborts / commits;
}

/** The paper's side of a claim. The verdict is computed from this and the measurement, never written by hand. */
export type Expectation =
  /** One thing is `published` times another, where more than 1 is the paper's direction. Null if it gives no figure. */
  | { readonly kind: 'ratio'; readonly published: number | null; readonly measured: number }
  /** The first of `published` has the highest figure, and so on down. */
  | {
      readonly kind: 'ranking';
      readonly published: readonly string[];
      readonly measured: Readonly<Record<string, number>>;
    }
  /** A figure lies within these bounds. */
  | {
      readonly kind: 'range';
      readonly published: readonly [number, number];
      readonly measured: number;
      /** The bounds are ours: what we take words such as "close to zero" to mean, or a margin around one figure. */
      readonly isOurReading?: boolean;
    };

export interface Finding {
  /** What the paper says, in our words, and where. */
  readonly claim: string;
  /** What the measured figure is. */
  readonly measure: string;
  readonly expectation: Expectation;
  /** Shown if the claim is not fully reproduced: how our setting differs, and so the likely reason. */
  readonly caveat: string;
}

export interface Chart {
  readonly title: string;
  /**
   * `stacks` has one bar for each x, divided among the series. `grid` is a shaded table with a row for each x and a
   * column for each series, for more than a chart can hold; each row is shaded by itself, the highest darkest.
   */
  readonly kind: 'lines' | 'bars' | 'stacks' | 'grid';
  readonly x: string;
  readonly y: string;
  readonly logX?: boolean;
  readonly logY?: boolean;
  readonly points: readonly { readonly series: string; readonly x: number | string; readonly y: number }[];
}

export interface Outcome {
  readonly findings: readonly Finding[];
  readonly charts: readonly Chart[];
}

export interface Experiment {
  readonly id: string;
  readonly title: string;
  /** Authors, title and year. */
  readonly paper: string;
  /** The list of all the experiments fills it in. */
  readonly machine?: MachineId;
  /** How it is set up, and where that differs from the paper. */
  readonly method: string;
  /** `measure` takes all the runs that do not depend on each other at once. */
  run(measure: Measure): Promise<Outcome>;
}
