// Validates, locks, writes back and releases. The stealing is over, so each pre-locked word has its final owner,
// who alone changes it and the memory that it covers. Others may see it at any stage on its way to release.
//
// The winners are equivalent to a run in the order of their slots: none read what an earlier one writes, and no
// two write under one lock. The first slot has the highest priority, so it always commits.

@group(0) @binding(0) var<storage, read_write> memory: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn commit(@builtin(global_invocation_id) invocation: vec3u) {
  let slot = invocation.x;
  if (slot >= lane.size) {
    return;
  }
  let own_log = log_of(slot);
  let counts = logs[row_at(own_log, COUNTS_ROW)];
  if (counts == 0u) {
    return;
  }

  let priority = priority_of(slot);
  var commits = validate(own_log, reads_in(counts), priority);
  if (commits) {
    commits = try_lock(own_log, writes_in(counts), priority);
  }
  if (commits) {
    write_back(own_log, writes_in(counts));
    finish(logs[row_at(own_log, ID_ROW)], memory[STEP] + 1u);
  } else {
    lose(slot);
  }
  release(own_log, writes_in(counts), priority, u32(commits));
}

/**
 * A read is stale if a higher priority has committed to its lock, or may be about to. Versions alone would let
 * write skew through: two transactions could each validate before the other has released.
 * A version rises at most once in a round, and a log lasts one round, so the wrap at 2,048 hides nothing.
 */
fn validate(own_log: u32, count: u32, priority: u32) -> bool {
  var valid = true;
  for (var index = 0u; valid && index < count; index++) {
    let word = atomicLoad(&locks[lock_of(logs[read_address_at(own_log, index)])]);
    let untouched = (word & ~OWNER) == logs[read_version_at(own_log, index)];
    valid = untouched || (word & OWNER) <= priority;
  }
  return valid;
}

/** Turns pre-locks into locks, until it meets one that a higher priority has taken. */
fn try_lock(own_log: u32, count: u32, priority: u32) -> bool {
  var owned = true;
  for (var index = 0u; owned && index < count; index++) {
    let lock = lock_of(logs[write_address_at(own_log, index)]);
    let word = atomicLoad(&locks[lock]);
    owned = (word & OWNER) == priority;
    if (owned) {
      atomicStore(&locks[lock], (word & ~PRE_LOCKED) | LOCKED);
    }
  }
  return owned;
}

fn write_back(own_log: u32, count: u32) {
  for (var index = 0u; index < count; index++) {
    memory[logs[write_address_at(own_log, index)]] = logs[write_value_at(own_log, index)];
  }
}

/** Frees what the transaction still holds. A lock that covers several of its writes is free after the first. */
fn release(own_log: u32, count: u32, priority: u32, version_step: u32) {
  for (var index = 0u; index < count; index++) {
    let lock = lock_of(logs[write_address_at(own_log, index)]);
    let word = atomicLoad(&locks[lock]);
    if ((word & OWNER) == priority && (word & (PRE_LOCKED | LOCKED)) != 0u) {
      atomicStore(&locks[lock], priority | ((word + version_step) & VERSION));
    }
  }
}
