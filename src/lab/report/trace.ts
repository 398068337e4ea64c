// A run's warps on a timeline, in the Trace Event format that Perfetto and chrome://tracing open. A core is a process
// and a warp is a thread. Each phase of a warp is a slice, and what it waited for is nested inside.

import { WeftError } from '../../errors.js';
import { Simt } from '../machine/simt/simt.js';
import type { Span } from '../machine/simt/tally.js';
import type { Design } from '../run/design.js';
import { planRun } from '../run/plan.js';
import { machineFor, type RunOptions, simulateOn, type Simulation } from '../run/simulate.js';
import type { Workload } from '../run/workload.js';

/** About 25 MB of JSON. */
const MOST_SPANS = 250_000;

interface Trace {
  readonly json: string;
  /** How many of the run's cycles it covers, from the start. */
  readonly cycles: number;
}

export function simulateWithTrace(
  design: Design,
  workload: Workload,
  { seed = 1, settings = {} }: RunOptions,
  mostSpans: number = MOST_SPANS,
): Simulation & { trace: Trace } {
  const plan = planRun(design, workload, seed, settings);
  const machine = machineFor(plan);
  if (!(machine instanceof Simt)) {
    throw new WeftError(
      'BAD_ARGUMENT',
      `A trace shows warps, and ${design.id} runs on the ${design.machine} machine, which has none. Take a design of the simt machine.`,
    );
  }
  const spans: Span[] = [];
  let cutAt = Infinity;
  machine.tally.onSpan = (span) => {
    // Spans come as they end, so each warp may still add the one that it was in at the cut.
    if (span.start < cutAt && spans.push(span) === mostSpans) cutAt = span.end;
  };
  const simulation = simulateOn(machine, plan, workload);
  // The machine runs on after the workload, to read the final state.
  const cycles = Math.min(cutAt, simulation.cycles);
  const shown = spans
    .filter(({ start }) => start < cycles)
    .map((span) => (span.end > cycles ? { ...span, end: cycles } : span));
  const events = eventsOf(shown).map((event) => JSON.stringify(event));
  const about = { design: design.id, workload: workload.id, seed, unit: 'A microsecond is a cycle' };
  const json = `{"otherData":${JSON.stringify(about)},"traceEvents":[\n${events.join(',\n')}\n]}\n`;
  return { ...simulation, trace: { json, cycles } };
}

interface Slice {
  readonly ph: 'X';
  readonly cat: 'phase' | 'cause';
  readonly name: string;
  readonly pid: number;
  readonly tid: number;
  readonly ts: number;
  dur: number;
}

function eventsOf(spans: readonly Span[]): object[] {
  const events: object[] = [];
  const namedCores = new Set<number>();
  const lastPhases = new Map<number, Slice>();
  for (const { core, warp, phase, cause, start, end } of spans) {
    // Viewers take the id 0 for the operating system's idle task.
    const track = { pid: core + 1, tid: warp + 1 };
    const slice = (cat: Slice['cat'], name: string): Slice => ({
      ph: 'X',
      cat,
      name,
      ...track,
      ts: start,
      dur: end - start,
    });
    const last = lastPhases.get(warp);
    if (!namedCores.has(core))
      events.push({ ph: 'M', name: 'process_name', ...track, args: { name: `core ${core}` } });
    if (last === undefined)
      events.push({ ph: 'M', name: 'thread_name', ...track, args: { name: `warp ${warp}` } });
    namedCores.add(core);
    if (last?.name === phase && last.ts + last.dur === start) {
      last.dur = end - last.ts;
    } else {
      const opened = slice('phase', phase);
      lastPhases.set(warp, opened);
      events.push(opened);
    }
    events.push(slice('cause', cause));
  }
  return events;
}
