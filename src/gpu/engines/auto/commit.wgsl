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
  if (is_outranked(slot, own_log, counts)) {
    lose(slot);
  } else {
    for (var index = 0u; index < writes_in(counts); index++) { // unroll WRITE_CAPACITY
      put_word(logs[write_address_at(own_log, index)], logs[write_value_at(own_log, index)]);
    }
  }
}

/** `reserve` has settled the words that the slot sets, so only its reads and its adds are looked up. */
fn is_outranked(slot: u32, own_log: u32, counts: u32) -> bool {
  let own_stamp = stamp_of(atomicLoad(&memory[EPOCH]), slot) | SETS;
  var highest = 0u;
  for (var index = 0u; index < reads_in(counts); index++) { // unroll READ_CAPACITY
    highest = max(highest, atomicLoad(&reservations[reservation_of(logs[read_address_at(own_log, index)])]));
  }
  if (DEFERS_ADDS) {
    for (var index = 0u; index < writes_in(counts); index++) { // unroll WRITE_CAPACITY
      let flagged_address = logs[write_address_at(own_log, index)];
      if (is_add(flagged_address)) {
        let first = atomicLoad(&reservations[reservation_of(flagged_address)]);
        highest = max(highest, select(first, 0u, commutes(flagged_address, first)));
      }
    }
  }
  return (highest > own_stamp) | (atomicLoad(&reservations[OUTRANKED + slot]) == own_stamp);
}
