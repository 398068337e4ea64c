// For each word of the heap, a stamp of the earliest slot of the round that writes it. The epoch numbers the rounds.

/** An index into an array of a fixed length is cheaper to check. */
@group(0) @binding(5) var<storage, read_write> reservations: array<atomic<u32>, TABLE_WORDS>;

/** Behind the entries, a word for each slot: its own stamp, if an earlier slot writes a word that it sets. */
const OUTRANKED = RESERVATIONS;

fn reservation_of(flagged_address: u32) -> u32 {
  if (SHARES_RESERVATIONS) {
    return entry_among(RESERVATIONS, flagged_address);
  } else {
    return address_in(flagged_address);
  }
}
