// What a kernel is: a program for the SIMT machine that has no transactions, in several variants that give one answer.

import { checkOneOf, checkWhole } from '../../errors.js';
import type { Stall } from '../machine/machine.js';
import type { Steps } from '../machine/operation.js';
import { explainStarvation } from '../machine/simt/diagnosis.js';
import type { Lane } from '../machine/simt/lane.js';
import { resolveSimtOptions, SIMT_OPTIONS, type SimtOptions } from '../machine/simt/options.js';
import { Simt } from '../machine/simt/simt.js';
import { checkKnown, type Options, resolveOptions, type Settings, type ValuesOf } from '../options.js';
import { Random, Stream } from '../random.js';
import type { RunOptions } from '../run/simulate.js';

export interface KernelContext<Values> {
  readonly options: Values;
  readonly variant: string;
  /** The same for every variant. */
  readonly random: Random;
  /** The machine as the user has set it. */
  readonly hardware: SimtOptions;
  /** Makes the run's one machine. `changes` are what the variant decides, such as `blockThreads`. */
  createMachine(threads: number, changes?: Settings): Simt;
  /** Runs the program on all the machine's threads. If they stall, it does not return, and `explain` may say why. */
  launch(program: (lane: Lane) => Steps<unknown>, explain?: (stall: Stall) => Stall | undefined): void;
  count(name: string, amount?: number): void;
}

export interface Kernel<O extends Options = Options> {
  readonly id: string;
  /** What it does, in a line. */
  readonly summary: string;
  /** Authors, title and year. */
  readonly paper: string;
  /** What each is, in a line. */
  readonly variants: Readonly<Record<string, string>>;
  /** Those that are kept to show a flaw. They run only when named. */
  readonly flawed?: readonly string[];
  readonly options: O;
  /** Its own defaults for the options of the machine. */
  readonly defaults?: Settings;
  /** Says how the answer is wrong, if it is. */
  run(context: KernelContext<ValuesOf<O>>): string | undefined;
}

/** Infers the types of a kernel's options. */
export function defineKernel<const O extends Options>(kernel: Kernel<O>): Kernel {
  return kernel as unknown as Kernel;
}

export interface KernelRun {
  readonly cycles: number;
  readonly operations: number;
  /** The kernel's and the machine's. */
  readonly counters: Readonly<Record<string, number>>;
  readonly ownCounters: readonly string[];
  /** Whether it finished with the right answer. */
  readonly valid: boolean;
  readonly problems: readonly string[];
  readonly stall: Stall | null;
  /** The given settings that the variant has replaced with its own. */
  readonly overridden: readonly string[];
}

class Stalled {
  constructor(readonly stall: Stall) {}
}

export function runKernel(
  kernel: Kernel,
  variant: string,
  { seed = 1, settings: given = {} }: RunOptions = {},
): KernelRun {
  checkOneOf(variant, 'The variant', Object.keys(kernel.variants));
  checkWhole(seed, 'The seed', 0, 2 ** 32 - 1);
  checkKnown(given, [SIMT_OPTIONS, kernel.options]);
  const settings = { ...kernel.defaults, ...given };
  const hardware = resolveSimtOptions(settings);
  const counters: Record<string, number> = {};
  let machine!: Simt;
  let stall: Stall | null = null;
  let problem: string | undefined;
  try {
    problem = kernel.run({
      options: resolveOptions(kernel.options, settings),
      variant,
      random: new Random(seed, Stream.SetUp),
      hardware,
      createMachine: (threads, changes) =>
        (machine = new Simt(threads, seed, resolveSimtOptions({ ...settings, ...changes }))),
      launch(program, explain) {
        const stalled = machine.run(machine.threads.map((lane) => program(lane)));
        if (stalled !== null)
          throw new Stalled(explain?.(stalled) ?? explainStarvation(stalled, machine) ?? stalled);
      },
      count: (name, amount = 1) => void (counters[name] = (counters[name] ?? 0) + amount),
    });
  } catch (error) {
    if (!(error instanceof Stalled)) throw error;
    stall = error.stall;
    problem = stall.message;
  }
  return {
    cycles: machine.cycles,
    operations: machine.operations,
    ownCounters: Object.keys(counters),
    counters: { ...counters, ...machine.counters() },
    valid: problem === undefined,
    problems: problem === undefined ? [] : [problem],
    stall,
    overridden: Object.entries(machine.options)
      .filter(([name, value]) => name in given && value !== hardware[name as keyof SimtOptions])
      .map(([name]) => name),
  };
}
