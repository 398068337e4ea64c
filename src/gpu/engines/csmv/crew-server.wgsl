// The server with no barrier, and with the replies of batch-server.wgsl. Its workers are the crew of invocation 0.
//
// The ring's entries are dealt to the workers in turn. Only an entry's keeper ever writes or reads it, so all that
// passes between workers is votes. Each one's entries lie together:
//
//   entry 0, workers, 2 × workers, ... | entry 1, workers + 1, ... | ...

/** How many workers there are, and which this is. */
var<private> keepers: u32;
var<private> keeper: u32;

@compute @workgroup_size(WARP)
fn serve(@builtin(local_invocation_index) invocation: u32) {
  if (subgroupOr(u32(invocation == 0u)) == 0u) {
    return;
  }
  keepers = crew_size();
  keeper = crew_member();
  shape_record(subgroupMax(largest_write_set_from(keeper, keepers)));
  let first_position = keeper * (ring_entries / keepers) + min(keeper, ring_entries % keepers);
  // All read the same size. The vote makes the loop's uniformity provable.
  let slots = subgroupMax(lane.size);

  for (var first_slot = 0u; first_slot < slots; first_slot += WARP) {
    let is_too_late = keeps(tail_entry()) && is_tail_too_new(first_position + own_index_of(tail_entry()));
    let candidates = logs[message_at(first_slot, REQUEST_ROW)] & ~subgroupOr(select(0u, ~0u, is_too_late));
    let end = (first_position + own_entries_in_use()) * entry_width;
    let refusals = meeting_shares(first_slot, candidates, first_position * entry_width, end, SHARE);
    let survivors = candidates & ~subgroupOr(refusals);

    for (var own = own_among(survivors); own != 0u; own &= own - 1u) {
      let slot = first_slot + firstTrailingBit(own);
      let entry = inserted + rank_in(survivors, slot);
      write_entry(first_position + own_index_of(entry), entry, log_of(slot));
    }
    if (keeper == 0u) {
      logs[message_at(first_slot, REPLY_ROW)] = survivors;
      logs[message_at(first_slot, REPLY_TIME_ROW)] = commit_time_of(inserted);
    }
    inserted += countOneBits(survivors);
  }
}

fn keeps(entry: u32) -> bool {
  return (entry % ring_entries) % keepers == keeper;
}

/** Where an entry is among its keeper's. */
fn own_index_of(entry: u32) -> u32 {
  return (entry % ring_entries) / keepers;
}

fn own_entries_in_use() -> u32 {
  return (min(inserted, ring_entries) + keepers - 1u - keeper) / keepers;
}

/** The survivors whose entries this worker will keep. Finding them first lets the workers insert side by side. */
fn own_among(survivors: u32) -> u32 {
  var own = 0u;
  var entry = inserted;
  for (var open = survivors; open != 0u; open &= open - 1u) {
    own |= select(0u, 1u << firstTrailingBit(open), keeps(entry));
    entry++;
  }
  return own;
}
