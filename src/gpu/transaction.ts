// What `define` returns.

import { checkOptions, checkWhole, describe, WeftError } from '../errors.js';
import { CheckedBatch, type Kind } from './batch.js';
import { footprintWords } from './bridge/footprint.js';
import { checkColumns } from './columns.js';
import { checkDefinition } from './definition.js';
import { LOG_FREE } from './engines/log-free.js';
import { compileProgram } from './program.js';
import { roundsIfCalm } from './rounds.js';
import { runBatches } from './run.js';
import type { Store } from './store.js';
import { Stream } from './stream.js';
import type {
  Batch,
  BatchOptions,
  EncodeOptions,
  EncodeStats,
  Transaction,
  TransactionOptions,
} from './types.js';

const MOST_ENCODED_ROUNDS = 4096;
const FEWEST_DEFAULT_ROUNDS = 8;

export async function defineTransaction(store: Store, options: TransactionOptions): Promise<Transaction> {
  const { session } = store;
  session.checkUsable();
  const definition = checkDefinition(options, store.layout.regions);
  const plan = store.engine.planFor(definition);
  const words = definition.inputs.words + (store.bridge ? footprintWords(store.layout) : 0);
  session.checkFits(words, 'The inputs', 'Make them smaller.');
  const inputs = store.own(
    await session.checked(() =>
      store.createFilled('inputs', { ...definition.inputs, words }, options.inputs ?? {}),
    ),
  );
  try {
    const program = await compileProgram(store, definition, inputs, plan);
    // A snapshot is a copy that no engine has tables for, and that needs none.
    let frozenProgram = null;
    if (definition.readOnly) {
      frozenProgram = plan === LOG_FREE ? program : await compileProgram(store, definition, inputs, LOG_FREE);
    }
    session.checkUsable();
    return transactionOf({ store, program, frozenProgram });
  } catch (error) {
    store.release(inputs);
    throw error;
  }
}

function transactionOf(kind: Kind): Transaction {
  const { store, program } = kind;
  const { session } = store;
  const { args } = program.definition;
  const stream = new Stream(store, program);

  function batch(columns: unknown, options: BatchOptions = {}): CheckedBatch {
    checkOptions(options, 'a batch', ['count']);
    return new CheckedBatch(kind, checkColumns(args, columns, options.count));
  }

  function encode(encoder: GPUCommandEncoder, columns?: unknown, options: EncodeOptions = {}): void {
    session.checkUsable();
    store.checkOwnsArrays('encode', 'Use run, which commits to their heap.');
    checkOptions(options, 'encode', ['count', 'rounds']);
    if (typeof encoder?.beginComputePass !== 'function') {
      throw new WeftError(
        'BAD_ARGUMENT',
        `encode takes a GPUCommandEncoder first, not ${describe(encoder)}.`,
      );
    }
    const onlyRemainder = columns === undefined && options.count === undefined;
    const checked = onlyRemainder
      ? { count: 0, columns: [] }
      : checkColumns(args, columns ?? {}, options.count);
    const enough = Math.max(roundsIfCalm(program, checked.count), FEWEST_DEFAULT_ROUNDS);
    const rounds = checkWhole(
      options.rounds ?? Math.min(enough, MOST_ENCODED_ROUNDS),
      'rounds',
      0,
      MOST_ENCODED_ROUNDS,
    );
    stream.encode(encoder, checked, rounds);
  }

  async function progress(): Promise<EncodeStats> {
    session.checkUsable();
    return session.inBriefTurn(() => stream.progress());
  }

  async function flush(): Promise<EncodeStats> {
    session.checkUsable();
    return session.inTurn(() => stream.flush());
  }

  return {
    run: async (columns, options) => runBatches(store, [batch(columns, options)], ([results]) => results),
    batch: (columns, options) => batch(columns, options) as CheckedBatch & Batch,
    encode,
    progress,
    flush,
  };
}
