// The second half of either pass: those that hold their locks write back, advance the clock and release. They have
// no word in common, read or written, so they share one step of the order. Nobody takes a lock in this dispatch.

@group(0) @binding(0) var<storage, read_write> memory: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn commit(@builtin(global_invocation_id) invocation: vec3u) {
  let slot = invocation.x;
  if (slot >= lane.size) {
    return;
  }
  let own_log = log_of(slot);
  let state = logs[row_at(own_log, STATE_ROW)];
  if (pass_in(state) == NO_PASS) {
    return;
  }

  let count = writes_in(logs[row_at(own_log, COUNTS_ROW)]);
  for (var index = 0u; index < count; index++) {
    memory[logs[write_address_at(own_log, index)]] = logs[write_value_at(own_log, index)];
  }
  release(own_log, entries_in(state), atomicAdd(&table.clock, 1u) + 1u);
  logs[row_at(own_log, STATE_ROW)] = FINISHED;
  finish(logs[row_at(own_log, ID_ROW)], memory[STEP] + pass_in(state));
}

fn release(own_log: u32, entries: u32, version: u32) {
  for (var index = 0u; index < entries; index++) {
    let entry = logs[entry_at(own_log, index)];
    if ((entry & WAS_WRITTEN) != 0u) {
      atomicStore(&table.locks[lock_in(entry)], version << 1u);
    } else {
      unlock(lock_in(entry));
    }
  }
}
