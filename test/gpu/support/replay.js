// Runs random programs on a heap, then one by one on the host in the order that it reports. The two must agree.

import assert from 'node:assert/strict';
import { GpuHeap, TransactionsFailedError } from 'weft-stm/gpu';
import { Random } from '../../random.js';
import { compiled, INSTRUCTION_NAMES, interpreter } from './bodies.js';
import { device } from './device.js';
import {
  ARRAYS,
  decode,
  LOCAL_LENGTH,
  onFirstArray,
  Operation,
  randomArrays,
  runOnHost,
  STYLES,
} from './programs.js';

/** A heap, and the host's copy of its arrays. */
export class Replay {
  /** `configuration` holds options of `GpuHeap.create`. With `age`, its counters wrap after about that many rounds. */
  static async create(configuration, seed, { age, on = device } = {}) {
    const random = new Random(seed);
    const arrays = randomArrays(random, configuration.engine === 'local' ? LOCAL_LENGTH : undefined);
    const gpu = await GpuHeap.create(on, { ...configuration, arrays });
    if (age !== undefined) GpuHeap.storeOf(gpu).age(age);
    return Object.assign(new Replay(), { gpu, random, seed, memory: ARRAYS.map(({ name }) => arrays[name]) });
  }

  /** Gives a function from `{ count, span, style }` to a job for `check`. `overrides` are options of `define`. */
  async defineInterpreter({ readOnly = false, oneArray = false, ...overrides } = {}) {
    const transaction = await this.gpu.define({ ...interpreter({ readOnly, oneArray }), ...overrides });
    const confine = (program) => (oneArray ? program.map(onFirstArray) : program);
    return ({ count, span, style = readOnly ? 'readOnly' : 'free' }) => {
      const rows = this.#rows(count, () => ({
        program: confine(STYLES[style](this.random)),
        span,
        readOnly,
      }));
      const columns = columnsOf(rows);
      INSTRUCTION_NAMES.forEach((name, index) => {
        columns[name] = Uint32Array.from(rows, ({ program }) => program[index] ?? 0);
      });
      return { transaction, rows, columns };
    };
  }

  /** As `defineInterpreter`, for one generated body of this style. */
  async defineGenerated(style, overrides = {}) {
    let program = [];
    while (program.length < 3 || !writesAfterReading(program)) program = STYLES[style](this.random);
    const transaction = await this.gpu.define({ ...compiled(program), ...overrides });
    return ({ count, span }) => {
      const rows = this.#rows(count, () => ({ program, span }));
      return { transaction, rows, columns: columnsOf(rows) };
    };
  }

  /** Runs the jobs as one mixed run. Gives the outcome, with the failures and the memory that it left. */
  async run(jobs) {
    const batches = jobs.map(({ transaction, columns }) => transaction.batch(columns));
    const outcome = await this.gpu.run(batches).catch((error) => {
      if (!(error instanceof TransactionsFailedError)) throw error;
      return { ...error.outcome, failures: error.failures };
    });
    const memory = await Promise.all(ARRAYS.map(({ name }) => this.gpu.read(name)));
    return { failures: [], ...outcome, memory };
  }

  async check(...jobs) {
    const observed = await this.run(jobs);
    const expected = this.memory;
    // One failure should not spoil the checks that follow it.
    this.memory = observed.memory.map((values) => values.slice());
    assertReplays(expected, jobs, observed, `seed ${this.seed}`);
    return observed;
  }

  #rows(count, make) {
    return Array.from({ length: count }, () => {
      const row = { seed: this.random.below(2 ** 32), ...make() };
      return { ...row, span: Math.min(row.span, this.memory[0].length) };
    });
  }
}

/** Changes `memory`, which holds the arrays as the run found them. */
export function assertReplays(memory, jobs, { results, order, failures, stats, memory: left }, context) {
  const rows = jobs.flatMap((job) => job.rows);
  assert.deepEqual(
    results.map(({ length }) => length),
    jobs.map((job) => job.rows.length),
  );
  assert.ok(
    order.length === rows.length && order.toSorted().every((index, place) => index === place),
    `${context}: the order is no permutation`,
  );
  assert.ok(stats.attempts >= rows.length, `${context}: ${stats.attempts} attempts for ${rows.length}`);

  const allResults = results.flatMap((values) => Array.from(values));
  const causes = new Map(failures.map(({ index, cause }) => [index, cause]));
  order.forEach((index, place) => {
    const { result, cause } = runOnHost(memory, rows[index]);
    if (result === allResults[index] && cause === causes.get(index)) return;
    assert.fail(
      `${context}: transaction ${index}, at place ${place} of the order, gave ` +
        `${causes.get(index) ?? allResults[index]} on the GPU and ${cause ?? result} in the replay`,
    );
  });

  ARRAYS.forEach(({ name }, array) => {
    const [found, expected] = [left[array], memory[array]].map(({ buffer }) => new Uint32Array(buffer));
    const index = expected.findIndex((word, at) => word !== found[at]);
    assert.equal(index, -1, `${context}: ${name}[${index}] differs from the replay`);
  });
}

function columnsOf(rows) {
  return {
    seed: Uint32Array.from(rows, ({ seed }) => seed),
    span: Uint32Array.from(rows, ({ span }) => span),
  };
}

function writesAfterReading(program) {
  const operations = program.map((instruction) => decode(instruction).operation);
  return operations[0] === Operation.Get && operations.includes(Operation.Set);
}
