// Value-only validation has one lock for the whole heap, so writers commit one at a time. No invocation may wait
// for a lock, so a single one holds it throughout, and commits for each slot in turn.

@group(0) @binding(0) var<storage, read_write> memory: array<u32>;

@compute @workgroup_size(1)
fn commit() {
  let size = lane.size;
  let at_step = memory[STEP] + 1u;
  for (var slot = 0u; slot < size; slot++) {
    let own_log = log_of(slot);
    let counts = logs[row_at(own_log, COUNTS_ROW)];
    if (writes_in(counts) == 0u) {
      continue;
    }
    if (!values_hold(own_log, reads_in(counts))) {
      lose(slot);
      continue;
    }
    for (var index = 0u; index < writes_in(counts); index++) {
      memory[logs[write_address_at(own_log, index)]] = logs[write_value_at(own_log, index)];
    }
    finish(logs[row_at(own_log, ID_ROW)], at_step);
  }
}
