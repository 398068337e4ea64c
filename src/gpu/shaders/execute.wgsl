// The first dispatch of a round: each slot attempts one transaction against memory that stands still.
// The engine supplies `submit`, which finishes the transaction or leaves it to the engine's later phases.

@compute @workgroup_size(WORKGROUP_SIZE)
fn execute(@builtin(global_invocation_id) invocation: vec3u) {
  let slot = invocation.x;
  if (slot >= lane.size) {
    return;
  }
  if ((slot & (SLOTS_PER_WORD - 1u)) == 0u) {
    atomicStore(&lane.loser_bits[slot >> WORD_SHIFT], 0u);
  }
  if (slot == 0u) {
    lane.executed = 1u;
  }

  let id = pending_at(slot);
  attempt(id, slot);
  if (turns > TURNS_PER_ROUND / LARGEST_WINDOW) {
    atomicMax(&lane.most_turns, turns);
  }
  if (HAS_PHASES) {
    logs[row_at(attempt_log, ID_ROW)] = id;
    if (!STORES_LOG) {
      spill_log();
    }
    logs[row_at(attempt_log, COUNTS_ROW)] = reads | (writes << 16u);
  }
  submit(slot);
}

fn spill_log() {
  // Checking the writes then checks the reads.
  reads = select(reads, 0u, (writes == 0u) | sets_all_it_read());
  for (var index = 0u; index < reads; index++) { // unroll READ_CAPACITY
    logs[read_address_at(attempt_log, index)] = read_address(index);
  }
  for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
    logs[write_address_at(attempt_log, index)] = written_address(index);
    logs[write_value_at(attempt_log, index)] = written_value(index);
  }
}
