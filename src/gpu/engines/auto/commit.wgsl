// A writer commits unless an earlier slot writes a word that it used. The winners are then equivalent to a run in
// the order of their slots: none read what an earlier one wrote, and any word that two of them write, both add to.

@compute @workgroup_size(WORKGROUP_SIZE)
fn commit(@builtin(global_invocation_id) invocation: vec3u) {
  let slot = invocation.x;
  if (slot >= lane.size) {
    return;
  }
  let own_log = log_of(slot);
  let counts = logs[row_at(own_log, COUNTS_ROW)];
  if (writes_in(counts) == 0u) {
    return;
  }
  if (is_outranked(own_log, counts, stamp_of(atomicLoad(&memory[EPOCH]), slot) | SETS)) {
    lose(slot);
    return;
  }

  for (var index = 0u; index < writes_in(counts); index++) { // unroll WRITE_CAPACITY
    put_word(logs[write_address_at(own_log, index)], logs[write_value_at(own_log, index)]);
  }
  finish(logs[row_at(own_log, ID_ROW)], atomicLoad(&memory[STEP]) + 1u, NO_FAULT);
}

fn is_outranked(own_log: u32, counts: u32, own_stamp: u32) -> bool {
  var highest = 0u;
  for (var index = 0u; index < reads_in(counts); index++) { // unroll READ_CAPACITY
    highest = max(highest, atomicLoad(&reservations[reservation_of(logs[read_address_at(own_log, index)])]));
  }
  for (var index = 0u; index < writes_in(counts); index++) { // unroll WRITE_CAPACITY
    let flagged_address = logs[write_address_at(own_log, index)];
    let first = atomicLoad(&reservations[reservation_of(flagged_address)]);
    highest = max(highest, select(first, 0u, commutes(flagged_address, first)));
  }
  return highest > own_stamp;
}
