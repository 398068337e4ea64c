// What most experiments are made of: a few designs, as one setting or the workload varies.

import type { Settings } from '../options.js';
import { geometricMean } from '../statistics.js';
import {
  type Chart,
  type Expectation,
  type Finding,
  type Measure,
  type Measurement,
  throughput,
} from './experiment.js';

/** Designs with their settings, by the name of each one's line in a chart. */
export type Series = Readonly<Record<string, { readonly design: string; readonly settings?: Settings }>>;

/** Workloads with their settings, by the name of each one's bars in a chart. */
export type Cases = Readonly<Record<string, { readonly workload: string; readonly settings?: Settings }>>;

export interface Sweep<X extends number | string = number> {
  readonly title: string;
  readonly workload: string | ((x: X) => string);
  readonly series: Series;
  readonly x: string;
  readonly xs: readonly X[];
  settingsAt(x: X): Settings;
}

/** Each design, or variant of a kernel, under its own name and with its defaults. */
export function seriesOf(...designs: string[]): Series {
  return Object.fromEntries(designs.map((design) => [design, { design }]));
}

/** `common` is for every run, unless its case or series says otherwise. */
export function overWorkloads(
  title: string,
  series: Series,
  cases: Cases,
  common: Settings = {},
): Sweep<string> {
  return {
    title,
    series,
    x: 'workload',
    xs: Object.keys(cases),
    workload: (name) => cases[name].workload,
    settingsAt: (name) => ({ ...common, ...cases[name].settings }),
  };
}

/** For a ratio that the paper describes only as about 1. */
export function withinATenth(measured: number): Expectation {
  return { kind: 'range', published: [0.9, 1.1], isOurReading: true, measured };
}

/** For a claim that one series is `published` times as fast as another, over all the workloads. */
export function meanRatio(
  curves: Curves<string>,
  [series, rival]: [string, string],
  published: number,
): Pick<Finding, 'measure' | 'expectation'> {
  return {
    measure: `Throughput of "${series}" over that of "${rival}", as a geometric mean over ${curves.sweep.xs.join(', ')}`,
    expectation: { kind: 'ratio', published, measured: curves.meanLead(series, rival) },
  };
}

export class Curves<X extends number | string = number> {
  constructor(
    readonly sweep: Sweep<X>,
    /** Series by series. */
    private readonly results: readonly Measurement[],
  ) {}

  at(series: string, x: X): Measurement {
    const { series: all, xs } = this.sweep;
    return this.results[Object.keys(all).indexOf(series) * xs.length + xs.indexOf(x)];
  }

  throughput(series: string, x: X): number {
    return throughput(this.at(series, x));
  }

  peak(series: string): number {
    return Math.max(...this.sweep.xs.map((x) => this.throughput(series, x)));
  }

  peakRatio(series: string, rival: string): number {
    return this.peak(series) / this.peak(rival);
  }

  /** The greatest ratio of throughputs at any one of `xs`. */
  lead(series: string, rival: string, xs: readonly X[] = this.sweep.xs): number {
    return Math.max(...this.#ratios(series, rival, xs));
  }

  /** The geometric mean of the ratios of throughputs. */
  meanLead(series: string, rival: string, xs: readonly X[] = this.sweep.xs): number {
    return geometricMean(this.#ratios(series, rival, xs));
  }

  /** Of throughput, or of its ratio to that of `baseline`. */
  chart(baseline?: string): Chart {
    if (baseline === undefined) return this.chartOf('commits in a million cycles', throughput);
    return this.chartOf(
      `throughput over ${baseline}'s`,
      (run, x) => throughput(run) / this.throughput(baseline, x),
    );
  }

  /** Lines over numbers, and bars over names. */
  chartOf(y: string, figureOf: (run: Measurement, x: X) => number): Chart {
    const { title, series, x: name, xs } = this.sweep;
    const points = Object.keys(series).flatMap((each) =>
      xs.map((x) => ({ series: each, x, y: figureOf(this.at(each, x), x) })),
    );
    return typeof xs[0] === 'number'
      ? { title, kind: 'lines', x: name, y, logX: true, points }
      : { title, kind: 'bars', x: name, y, points };
  }

  #ratios(series: string, rival: string, xs: readonly X[]): number[] {
    return xs.map((x) => this.throughput(series, x) / this.throughput(rival, x));
  }
}

export async function measureSweep<X extends number | string>(
  measure: Measure,
  sweep: Sweep<X>,
): Promise<Curves<X>> {
  const { workload, series, xs } = sweep;
  const runs = Object.values(series).flatMap(({ design, settings }) =>
    xs.map((x) => ({
      design,
      workload: typeof workload === 'string' ? workload : workload(x),
      settings: { ...sweep.settingsAt(x), ...settings },
    })),
  );
  return new Curves(sweep, await measure(runs));
}

export function measureSweeps<X extends number | string>(
  measure: Measure,
  sweeps: readonly Sweep<X>[],
): Promise<Curves<X>[]> {
  return Promise.all(sweeps.map((sweep) => measureSweep(measure, sweep)));
}
