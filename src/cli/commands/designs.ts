import { BASELINES, DESIGNS } from '../../lab/designs/index.js';
import { loadDesign, loadWorkload } from '../../lab/load.js';
import { MACHINES } from '../../lab/machine/kinds.js';
import type { Design } from '../../lab/run/design.js';
import { RUN_OPTIONS } from '../../lab/run/plan.js';
import type { Workload } from '../../lab/run/workload.js';
import { WORKLOADS } from '../../lab/workloads/index.js';
import { defineCommand } from '../command.js';
import { wrap } from '../layout.js';
import { optionsText } from '../options-text.js';
import type { Terminal } from '../terminal.js';

export const designs = defineCommand({
  name: 'designs',
  summary: 'Lists the designs and the workloads, with their options',
  usage: '[ID]',
  details: 'With the id of a design or a workload, or the path of your own design, it shows only that.',
  example: 'permistm',
  mostOperands: 1,
  flags: {},
  async run([id], _, terminal) {
    if (id === undefined) return { json: DESIGNS.map(designJson), text: () => everything(terminal) };
    if (WORKLOADS.some((workload) => workload.id === id)) {
      const workload = await loadWorkload(id);
      return {
        json: [{ id, summary: workload.summary, options: workload.options ?? {} }],
        text: () => workloadText(workload, terminal),
      };
    }
    const design = await loadDesign(id);
    return { json: [designJson(design)], text: () => designText(design, terminal) };
  },
});

function designJson({ id, paper, machine, guarantee, summary, options = {} }: Design): object {
  return { id, paper: paper ?? null, machine, guarantee, summary, options };
}

function everything(terminal: Terminal): string {
  const heading = (text: string): string => terminal.paint('bold', text.toUpperCase());
  return [
    heading('Designs'),
    ...DESIGNS.map((design) => designText(design, terminal)),
    heading('Baselines of the experiments, which are no part of --design all'),
    ...BASELINES.map((design) => designText(design, terminal)),
    heading('Workloads'),
    ...WORKLOADS.map((workload) => workloadText(workload, terminal)),
    heading('Options of every run'),
    optionsText(RUN_OPTIONS, {}, terminal),
    ...Object.entries(MACHINES).flatMap(([id, { options }]) => [
      heading(`Options of the ${id} machine`),
      optionsText(options, {}, terminal),
    ]),
    'Give an option with --set KEY=VALUE.',
  ].join('\n\n');
}

function designText(design: Design, terminal: Terminal): string {
  const title = `${terminal.paint('bold', design.id)}  (${design.guarantee}, on the ${design.machine} machine)`;
  return entry(title, [design.summary, design.paper], design, terminal);
}

function workloadText(workload: Workload, terminal: Terminal): string {
  return entry(terminal.paint('bold', workload.id), [workload.summary], workload, terminal);
}

function entry(
  title: string,
  notes: readonly (string | undefined)[],
  { options = {}, defaults = {} }: Design | Workload,
  terminal: Terminal,
): string {
  const own = Object.entries(defaults).map(([name, value]) => `${name}=${value}`);
  const lines = [...notes, own.length > 0 && `Runs by default with ${own.join(', ')}`].map(
    (note) => note && wrap(note, terminal.width, '  '),
  );
  return [title, ...lines, optionsText(options, defaults, terminal)].filter(Boolean).join('\n');
}
