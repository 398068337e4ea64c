// The hooks of an attempt. A read leaves no mark on its lock, and logs the version. When the body is over, the
// transaction pre-locks what it writes. Nothing is locked during this dispatch, and no version changes.

var<private> version_read: u32;

fn begin_attempt() {}

/** The version comes first: a value may be newer than its logged version, which fails validation, but never older. */
fn load_word(address: u32) -> u32 {
  version_read = atomicLoad(&locks[lock_of(address)]) & VERSION;
  return memory[address];
}

fn on_first_read(index: u32, address: u32, value: u32) {
  logs[read_version_at(attempt_log, index)] = version_read;
}

fn on_first_write(index: u32, address: u32) {}

fn submit(slot: u32) {
  if (fault != NO_FAULT || reads + writes == 0u) {
    // Empty counts tell `commit` that the slot is finished.
    logs[row_at(attempt_log, COUNTS_ROW)] = 0u;
    finish_attempt(memory[STEP]);
  }
  for (var index = 0u; index < writes; index++) {
    pre_lock(lock_of(logs[write_address_at(attempt_log, index)]), priority_of(slot));
  }
}

/** The larger word wins: so this takes a free lock, steals from a lower priority, and yields to a higher one. */
fn pre_lock(lock: u32, priority: u32) {
  atomicMax(&locks[lock], PRE_LOCKED | priority | (atomicLoad(&locks[lock]) & VERSION));
}
