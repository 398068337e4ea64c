// One attempt of a body: the accessors that it calls, and the log that they keep. Nothing here changes the heap.
// The generated code supplies `run_body`; the engine supplies `begin_attempt`, `load_word` and the `on_` hooks.
// `load_input` comes from plain-inputs.wgsl or footprint.wgsl.

var<private> attempt_log: u32;
/** Where the transaction is in the first column, and how far apart the columns are. */
var<private> attempt_row: u32;
var<private> column_rows: u32;
var<private> reads: u32;
var<private> writes: u32;
var<private> fault: u32;
var<private> aborted: bool;
/** Turns of loops in all this invocation's attempts: the measure of work that keeps dispatches short. */
var<private> turns: u32;

/** Leaves the writes to commit in the slot's log: none, if the body aborted or broke a limit. */
fn attempt(id: u32, slot: u32) {
  attempt_log = log_of(slot);
  attempt_row = id & lane.row_mask;
  column_rows = lane.rows;
  reads = 0u;
  writes = 0u;
  fault = NO_FAULT;
  aborted = false;
  forget_entries();
  begin_attempt();

  let result = run_body();
  if (HAS_RESULT) {
    columns[RESULT_COLUMN * column_rows + attempt_row] = select(0u, result, fault == NO_FAULT);
  }
  writes = select(writes, 0u, aborted | (fault != NO_FAULT));
}

fn finish_attempt(at_step: u32) {
  columns[VERDICT_COLUMN * column_rows + attempt_row] = verdict_of(at_step, fault);
  if (fault != NO_FAULT) {
    atomicAdd(&lane.failed_lately[fault - BAD_INDEX], 1u);
  }
}

/** The first fault is the one that counts. */
fn raise_if(is_broken: bool, cause: u32) {
  fault = select(fault, cause, is_broken & (fault == NO_FAULT));
}

fn argument(index: u32) -> u32 {
  return columns[(FIRST_ARGUMENT_COLUMN + index) * column_rows + attempt_row];
}

fn address_of(base: u32, words: u32, index: u32) -> u32 {
  raise_if(index >= words, BAD_INDEX);
  return select(NOWHERE, base + index, index < words);
}

fn input_word(base: u32, words: u32, index: u32) -> u32 {
  raise_if(index >= words, BAD_INDEX);
  return load_input(select(0u, base + index, index < words));
}

/** A read-only body has no limit: it runs on frozen memory, so a read that its log has no room for is still right. */
fn read_committed(address: u32) -> u32 {
  let value = load_word(address);
  if (!READ_ONLY || READ_CAPACITY != 0u) {
    let is_new = READ_ONLY || !is_logged_read(address);
    let is_full = reads == READ_CAPACITY;
    if (!READ_ONLY) {
      raise_if(is_new & is_full, TOO_MANY_READS);
    }
    if (is_new & !is_full) {
      if (STORES_LOG) {
        logs[read_address_at(attempt_log, reads)] = address;
      }
      if (!READ_ONLY) {
        remember_read(reads, address);
      }
      on_first_read(reads, address, value);
      reads++;
    }
  }
  return value;
}

/** Fills in the write log's entry `index`, which is an existing one or the next. */
fn put_write(index: u32, flagged_address: u32, value: u32) {
  raise_if(index == WRITE_CAPACITY, TOO_MANY_WRITES);
  if (index != WRITE_CAPACITY) {
    if (STORES_LOG) {
      logs[write_address_at(attempt_log, index)] = flagged_address;
      logs[write_value_at(attempt_log, index)] = value;
    }
    remember_write(index, flagged_address, value);
    if (index == writes) {
      on_first_write(index, address_in(flagged_address));
      writes++;
    }
  }
}

fn get_word(address: u32) -> u32 {
  if (READ_ONLY) {
    return read_committed(address);
  } else {
    let index = find_write(address);
    var value = 0u;
    var needs_memory = index == writes;
    if (!needs_memory) {
      value = written_value(index);
      needs_memory = DEFERS_ADDS && is_add(written_address(index));
    }
    if (needs_memory) {
      value += read_committed(address);
    }
    return value;
  }
}

fn set_word(address: u32, value: u32) {
  put_write(find_write(address), address, value);
}

/** Signed and unsigned words wrap alike. */
fn add_integer(address: u32, amount: u32) {
  if (!DEFERS_ADDS) {
    set_word(address, get_word(address) + amount);
    return;
  }
  let index = find_write(address);
  var flagged_address = address | ADDS;
  var value = amount;
  if (index < writes) {
    flagged_address = written_address(index);
    value += written_value(index);
  }
  put_write(index, flagged_address, value);
}

/** Float sums depend on their order, so this is a read and a write. */
fn add_float(address: u32, amount: f32) {
  set_word(address, bitcast<u32>(bitcast<f32>(get_word(address)) + amount));
}
