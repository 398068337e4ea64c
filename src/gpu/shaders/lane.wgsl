// What every shader of a round shares: the state of one batch, and its columns.
// Constants that no file declares come from program.ts. docs/gpu-protocol.md says who touches what, and when.

/** A total that outgrows 32 bits in a render loop. */
struct Count {
  low: u32,
  high: u32,
}

fn plus(total: Count, amount: u32) -> Count {
  let low = total.low + amount;
  return Count(low, total.high + u32(low < amount));
}

/**
 * A batch on its way through the rounds. Transactions have consecutive ids, which may wrap. Those from `next`
 * on are fresh; older ones are finished, or wait in `queue` in the order of their ids. lane.ts mirrors the layout.
 */
struct Lane {
  /** A transaction's row in the columns is `id & row_mask`. */
  rows: u32,
  row_mask: u32,
  queue_mask: u32,
  /** How many transactions are being appended. */
  arriving: u32,
  end: u32,
  next: u32,
  head: u32,
  waiting: u32,

  /** The round has `size` slots. The first `retried` hold waiting transactions, the rest fresh ones. */
  size: u32,
  retried: u32,
  executed: u32,

  /** The size that rounds aim at. */
  window: u32,
  /** Transactions to run one at a time before the next round, and how many at the next hot spot. */
  owed: u32,
  serial_stint: u32,
  /** Attempts that may yet be wasted: each transaction brings one. */
  credit: u32,
  /** The engine may bound the window by what it sees of the transactions. Zero for no bound. */
  window_bound: u32,
  /** For the engine's own use. */
  scratch: array<u32, 4>,

  submitted: Count,
  attempts: Count,
  rounds: Count,
  serialized: Count,
  failed: Count,
  /** A bit for each kind of fault that has occurred. */
  faults: u32,
  /** The failures of each kind that `conduct` has yet to book. */
  failed_lately: array<atomic<u32>, FAULT_KINDS>,

  lost_again: atomic<u32>,
  /** The most loop turns that one attempt of the round has made, if they were many. */
  most_turns: atomic<u32>,
  /** Attempts that the round's later phases have made. */
  later_attempts: atomic<u32>,
  /** Transactions for one workgroup to run before the next round, and what is owed if it finds a hot spot. */
  to_workgroup: u32,
  owed_if_hot: u32,
  /** The steps that each dispatch of the round's servers has used. */
  served_steps: array<atomic<u32>, 16>,
  group_losers: array<atomic<u32>, 64>,
  loser_bits: array<atomic<u32>, 2048>,
  queue: array<u32>,
}

@group(0) @binding(1) var<storage, read_write> lane: Lane;
/** Each transaction's verdict, its result and its arguments, a column at a time. */
@group(0) @binding(2) var<storage, read_write> columns: array<u32>;

// The first words of the heap's memory, which each shader declares as plain or atomic.
/** Counts the steps of the serial order. It wraps, and only differences matter. */
const STEP = 0u;
/** Counts the rounds since the engine's table was zeroed. */
const EPOCH = 1u;
/** Always zero. An access out of range goes here. */
const NOWHERE = 2u;

const VERDICT_COLUMN = 0u;
const RESULT_COLUMN = 1u;

const NO_FAULT = 0u;
const BAD_INDEX = 1u;
const TOO_MANY_READS = 2u;
const TOO_MANY_WRITES = 3u;
const FAULT_KINDS = 3u;
const FAULT_BITS = 2u;

// Hot paths shift and mask: not every driver turns a division by a constant into that.
const WORD_SHIFT = 5u;
const GROUP_SHIFT = 10u;
const SLOTS_PER_WORD = 1u << WORD_SHIFT;
const SLOTS_PER_GROUP = 1u << GROUP_SHIFT;

/** A number's bit in the word `number >> WORD_SHIFT` of a bitmap. */
fn bit_for(number: u32) -> u32 {
  return 1u << (number & 31u);
}

/** The id of the pending transaction that has `place` others before it. */
fn pending_at(place: u32) -> u32 {
  let waiting = lane.waiting;
  var id = lane.next + (place - waiting);
  if (place < waiting) {
    id = lane.queue[(lane.head + place) & lane.queue_mask];
  }
  return id;
}

fn column_at(column: u32, id: u32) -> u32 {
  return column * lane.rows + (id & lane.row_mask);
}

/** Places a transaction in the serial order: by step, and within a step by id. */
fn verdict_of(at_step: u32, fault_code: u32) -> u32 {
  return (at_step << FAULT_BITS) | fault_code;
}

/** For a transaction that commits in a later phase than its attempt. */
fn finish(id: u32, at_step: u32) {
  columns[column_at(VERDICT_COLUMN, id)] = verdict_of(at_step, NO_FAULT);
}

/** Sends a slot's transaction back to the queue. Call it at most once a round, and not from `execute`. */
fn lose(slot: u32) {
  atomicOr(&lane.loser_bits[slot >> WORD_SHIFT], bit_for(slot));
  atomicAdd(&lane.group_losers[slot >> GROUP_SHIFT], 1u);
}

fn losers_from(first_group: u32) -> u32 {
  let groups = groups_in_round();
  var losers = 0u;
  for (var index = first_group; index < groups; index++) {
    losers += atomicLoad(&lane.group_losers[index]);
  }
  return losers;
}

fn groups_in_round() -> u32 {
  return (lane.size + SLOTS_PER_GROUP - 1u) >> GROUP_SHIFT;
}
