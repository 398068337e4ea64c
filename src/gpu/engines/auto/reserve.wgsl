// The end of an attempt: a transaction that wrote nothing is done, and any other reserves the words that it writes.

fn submit(id: u32, slot: u32) {
  if (writes == 0u) {
    // It saw the memory as the round found it, so it comes before all the round's writers.
    finish_attempt(id, memory[STEP]);
  }
  if (sets_all_it_read()) {
    // Checking the writes then checks the reads.
    logs[row_at(attempt_log, COUNTS_ROW)] = writes << 16u;
  }
  let own_stamp = stamp_of(memory[EPOCH], slot);
  for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
    let flagged_address = written_address(index);
    atomicMax(&reservations[reservation_of(flagged_address)], stamp_for(own_stamp, flagged_address));
  }
}
