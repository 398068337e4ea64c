// Every design of the SIMT machine on every workload, which no paper has.

import { DESIGNS } from '../designs/index.js';
import { WORKLOADS } from '../workloads/index.js';
import { attemptsPerCommit, type Chart, type Experiment } from './experiment.js';
import { measureSweep, overWorkloads, seriesOf } from './sweep.js';

const BASELINE = 'global-lock';

const asGrid = (title: string, chart: Chart): Chart => ({ ...chart, title, kind: 'grid', logY: true });

export const MATRIX_EXPERIMENT: Experiment = {
  id: 'matrix',
  title: 'Every GPU design on every workload',
  paper: 'No paper compares them all',
  method:
    "Each design and workload has its defaults, on the GTX 480, and each run is checked. The workloads' defaults have few threads, so these figures show latency more than peak throughput. local-tm runs on one core, with a scratchpad stretched to hold all the data, which no GPU has.",
  async run(measure) {
    const designs = DESIGNS.filter(({ machine }) => machine === 'simt').map(({ id }) => id);
    const cases = WORKLOADS.map(({ id }) => [id, { workload: id }]);
    const curves = await measureSweep(
      measure,
      overWorkloads('', seriesOf(...designs), Object.fromEntries(cases)),
    );
    // By time, since a workload's number of commits can depend on the design.
    const speed = curves.chartOf(
      `the cycles of ${BASELINE} over its own`,
      (run, x) => curves.at(BASELINE, x).cycles / run.cycles,
    );
    const attempts = curves.chartOf('attempts for each commit', attemptsPerCommit);
    return { findings: [], charts: [asGrid('Speed against one lock', speed), asGrid('Attempts', attempts)] };
  },
};
