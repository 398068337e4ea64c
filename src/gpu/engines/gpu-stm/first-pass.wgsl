// The hooks of an attempt, which log values and locks, and then the first try for the locks. Nothing commits
// during this dispatch, so neither a read nor a transaction that gets its locks now has anything to validate.

fn begin_attempt() {
  begin_lock_log();
}

fn on_first_read(index: u32, address: u32, value: u32) {
  if (VALUE_ROWS != 0u) {
    logs[read_value_at(attempt_log, index)] = value;
  }
  log_lock(entry_for(address, WAS_READ));
}

fn on_first_write(index: u32, address: u32) {
  log_lock(entry_for(address, WAS_WRITTEN));
}

fn submit(slot: u32) {
  var state = FINISHED;
  if (writes == 0u) {
    // It saw the memory as the round found it, so it comes before all the round's writers.
    finish_attempt(memory[STEP]);
  } else {
    let entries = end_lock_log();
    state = state_of(entries, 1u, try_locks(attempt_log, entries));
    logs[row_at(attempt_log, SNAPSHOT_ROW)] = atomicLoad(&table.clock);
  }
  logs[row_at(attempt_log, STATE_ROW)] = state;
}
