import { checkOneOf, WeftError } from '../../errors.js';
import { kernelNamed } from '../../lab/catalogue.js';
import { KERNELS } from '../../lab/kernels/index.js';
import { type Kernel, runKernel } from '../../lab/kernels/kernel.js';
import { defineCommand } from '../command.js';
import { CounterFile, COUNTERS_FLAG } from '../counter-file.js';
import { compareVariants, describeKernel, type VariantRun } from '../kernel-text.js';
import { parseSeed, parseSettings, RUN_FLAGS } from '../run-flags.js';

export const kernel = defineCommand({
  name: 'kernel',
  summary: 'Runs the variants of a program with no transactions on the SIMT machine, and compares them',
  usage: '[ID] [--variant NAME[,NAME…]] [--seed N] [--set KEY=VALUE]',
  details: 'With no id it lists the kernels. Exits with 1 if a run stalls, or gives a wrong answer.',
  example: 'chain',
  mostOperands: 1,
  flags: {
    variant: {
      value: 'NAME[,NAME…]',
      multiple: true,
      help: 'The default is all but those that are kept to show a flaw',
    },
    set: { ...RUN_FLAGS.set, help: 'Sets an option of the kernel or the machine. Can be repeated' },
    seed: RUN_FLAGS.seed,
    counters: COUNTERS_FLAG,
  },
  run([id], flags, terminal) {
    if (id === undefined) {
      const stray = (['variant', 'set', 'seed', 'counters'] as const).find(
        (name) => flags[name] !== undefined,
      );
      if (stray !== undefined) throw new WeftError('BAD_ARGUMENT', `--${stray} needs the id of a kernel.`);
      return {
        json: KERNELS.map(({ id, paper, summary, variants, flawed = [], options }) => ({
          id,
          paper,
          summary,
          variants,
          flawed,
          options,
        })),
        text: () => KERNELS.map((each) => describeKernel(each, terminal)).join('\n\n'),
      };
    }
    const chosen = kernelNamed(id);
    const options = { seed: parseSeed(flags.seed), settings: parseSettings(flags.set) };
    const variants = variantsOf(chosen, flags.variant);
    const counterFile = flags.counters === undefined ? undefined : new CounterFile(flags.counters);
    const runs = variants.map((variant, index): VariantRun => {
      terminal.progress(`Running ${variant} (${index + 1} of ${variants.length})`);
      return { variant, ...runKernel(chosen, variant, options) };
    });
    counterFile?.append(
      runs.map((run) => ({ ...run, name: [id, run.variant, ...(flags.set ?? [])].join(' ') })),
      terminal,
    );
    for (const name of new Set(runs.flatMap(({ overridden }) => overridden)))
      terminal.complain(`${id} chooses ${name} itself, and ran with another value than yours.`);
    return {
      json: runs.map(({ variant, cycles, valid, problems, counters }) => ({
        kernel: id,
        variant,
        seed: options.seed,
        cycles,
        valid,
        problems: valid ? undefined : problems,
        ...counters,
      })),
      text: () => compareVariants(runs, terminal),
      isViolation: runs.some(({ valid }) => !valid),
    };
  },
});

/** Checks all the names before any variant runs. */
function variantsOf({ variants, flawed = [] }: Kernel, lists: readonly string[] | undefined): string[] {
  const known = Object.keys(variants);
  if (lists === undefined) return known.filter((name) => !flawed.includes(name));
  const names = lists.flatMap((list) => list.split(',')).map((name) => name.trim());
  return [...new Set(names)].map((name) => checkOneOf(name, 'The variant', known));
}
