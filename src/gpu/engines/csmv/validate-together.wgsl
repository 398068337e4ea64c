// Collaborative validation, with the shares of the record dealt to the workers in turn.

fn refusals_in(first_slot: u32, candidates: u32, worker: u32) -> u32 {
  return meeting_shares(first_slot, candidates, worker * SHARE, cells_in_use(), WARP * SHARE);
}
