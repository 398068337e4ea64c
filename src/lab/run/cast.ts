// Puts a design and a workload together on a machine, and makes their threads.

import type { Machine } from '../machine/machine.js';
import type { Steps, Thread } from '../machine/operation.js';
import { resolveSimtOptions } from '../machine/simt/options.js';
import { resolveOptions } from '../options.js';
import { Random, Stream } from '../random.js';
import { RetryingClient } from './client.js';
import type { Protocol } from './design.js';
import type { Ledger } from './ledger.js';
import type { Plan } from './plan.js';
import { type Seat, valueOfVersion } from './recorded-attempt.js';
import type { Scenario, Transaction, Workload } from './workload.js';

/** Few enough for any design to commit. */
const ITEMS_PER_FINAL_READ = 16;

export function createScenario(
  { design, seed, settings, run }: Plan,
  workload: Workload,
  lineWords: number,
): Scenario {
  return workload.create({
    options: resolveOptions(workload.options ?? {}, settings),
    threads: run.threads,
    random: new Random(seed, Stream.SetUp),
    lineWords,
    instructionCycles: design.machine === 'simt' ? resolveSimtOptions(settings).aluCycles : 1,
    guarantee: design.guarantee,
  });
}

export class Cast {
  /** The design's own. */
  readonly counters: Record<string, number> = Object.create(null);
  readonly #protocolOf: (thread: Thread) => Protocol;
  readonly #seats = new Map<Thread, Seat>();

  constructor(
    private readonly plan: Plan,
    private readonly machine: Machine,
    private readonly ledger: Ledger,
    private readonly items: Pick<Scenario, 'initial' | 'itemName'>,
    threadName: (thread: number) => string = (thread) => `thread ${thread}`,
  ) {
    const { initial } = items;
    this.#protocolOf = plan.design.create({
      options: plan.designOptions,
      items: initial.length,
      threads: plan.run.threads,
      machine,
      count: (name, amount = 1) => void (this.counters[name] = (this.counters[name] ?? 0) + amount),
      valueOf: (item, version) => valueOfVersion({ initial, ledger }, item, version),
      itemName: (item) => items.itemName?.(item) ?? `item ${item}`,
      threadName,
    });
  }

  readonly seatOf = (thread: Thread): Seat => {
    const seat = this.#seats.get(thread) ?? this.#newSeat(thread);
    this.#seats.set(thread, seat);
    return seat;
  };

  #newSeat(thread: Thread): Seat {
    const { ledger, items, plan } = this;
    const protocol = this.#protocolOf(thread);
    return {
      thread,
      protocol,
      ledger,
      initial: items.initial,
      mostAccesses: plan.run.mostAccesses,
    };
  }

  /** Call once for each thread. */
  clientOf(thread: Thread): RetryingClient {
    const { seed, run } = this.plan;
    const random = new Random(seed, Stream.Program, thread.id);
    return new RetryingClient(thread, this.seatOf, random, run.backoff, () => this.machine.noteProgress());
  }
}

/** Reads `items` into `final`. The design alone knows where their values are, so this goes through it. */
export function* readBack(client: RetryingClient, items: readonly number[], final: Float64Array): Steps {
  for (let first = 0; first < items.length; first += ITEMS_PER_FINAL_READ) {
    const some = items.slice(first, first + ITEMS_PER_FINAL_READ);
    yield* client.atomic((tx) => readInto(tx, some, final), {
      label: 'final read',
      readOnly: true,
      locks: some,
    });
  }
}

function* readInto(tx: Transaction, items: readonly number[], final: Float64Array): Steps {
  for (const item of items) final[item] = yield* tx.read(item);
}
