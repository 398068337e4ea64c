// Turns the round's losers into requests: `contest` finds the words that need an owner, and `post` bins each loser by
// the owners of its words. One with more than two owners, or whose bin is full, stays a loser.

fn has_lost(slot: u32) -> bool {
  return (atomicLoad(&lane.loser_bits[slot >> WORD_SHIFT]) & bit_for(slot)) != 0u;
}

/** The reads of a log, and then its writes. */
fn logged_address(own_log: u32, counts: u32, index: u32) -> u32 {
  let is_read = index < reads_in(counts);
  return logs[select(write_address_at(own_log, index - reads_in(counts)), read_address_at(own_log, index), is_read)];
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn contest(@builtin(global_invocation_id) invocation: vec3u) {
  let slot = invocation.x;
  if (slot >= lane.size || !has_lost(slot)) {
    return;
  }
  let epoch = memory[EPOCH];
  let own_log = log_of(slot);
  let counts = logs[row_at(own_log, COUNTS_ROW)];
  for (var index = 0u; index < reads_in(counts) + writes_in(counts); index++) {
    let flagged_address = logged_address(own_log, counts, index);
    let entry = reservation_of(flagged_address);
    let first = atomicLoad(&reservations[entry]);
    let writer = slot_in(first, epoch);
    if (writer == NO_SLOT || commutes(flagged_address, first)) {
      continue;
    }
    let reads_a_winner = index < reads_in(counts) && !has_lost(writer);
    if ((first & SETS) == 0u || (writer != slot && !reads_a_winner)) {
      atomicStore(&reservations[CONTESTED + entry], epoch + 1u);
    }
  }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn post(@builtin(global_invocation_id) invocation: vec3u) {
  let slot = invocation.x;
  if (slot >= lane.size) {
    return;
  }
  var bin = NO_BIN;
  if (has_lost(slot)) {
    bin = bin_for(slot);
  }
  logs[row_at(log_of(slot), BIN_ROW)] = bin;
  if (bin == NO_BIN) {
    return;
  }
  let place = atomicAdd(&reservations[BIN_SIZES + bin], 1u);
  if (place < BIN_CAPACITY) {
    atomicStore(&reservations[BINS + bin * BIN_CAPACITY + place], slot);
  }
}

fn bin_for(slot: u32) -> u32 {
  let epoch = memory[EPOCH];
  let own_log = log_of(slot);
  let counts = logs[row_at(own_log, COUNTS_ROW)];
  var servers = 0u;
  for (var index = 0u; index < reads_in(counts) + writes_in(counts); index++) {
    let entry = reservation_of(logged_address(own_log, counts, index));
    servers |= u32(is_contested(entry, epoch)) << server_of(entry);
  }
  // If it lost only to words that are frozen now, any server will do.
  servers = select(servers, 1u << server_of(slot), servers == 0u);
  let lower = firstTrailingBit(servers);
  return select(NO_BIN, bin_of(lower ^ firstLeadingBit(servers), lower), countOneBits(servers) <= 2u);
}
