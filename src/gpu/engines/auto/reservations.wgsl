// For each word of the heap, a stamp of the earliest slot of the round that writes it. The epoch numbers the rounds.

@group(0) @binding(5) var<storage, read_write> reservations: array<atomic<u32>>;

fn reservation_of(flagged_address: u32) -> u32 {
  if (!SHARES_RESERVATIONS) {
    return flagged_address & ~ADDS;
  }
  return entry_among(RESERVATIONS, flagged_address);
}
