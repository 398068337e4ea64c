// Who may use a word while the servers run. It goes by the word's entry in the reservations, which is one of these:
//
//   contested   A loser needs it, and another transaction writes it. It belongs to the server `entry % SERVERS`.
//   summed      Losers only add to it. Any server may add to it, and none may do more.
//   private     One loser sets it, and no other used it. It goes with that loser's request.
//   frozen      No loser writes it. Any server may read it, and none may write it.
//
// In the dispatch of pairing p, the lower of servers s and s ^ p stands for both, and the other's bin is empty. So
// every two meet once, and nobody waits.

// The rest of the table: the epoch in which each entry was last contested, and then the bins.
const CONTESTED = OUTRANKED + LAST_RANK + 1u;
/** Each server counts its dispatches, and so knows the pairing. */
const DISPATCHES_SERVED = CONTESTED + RESERVATIONS;
const BIN_SIZES = DISPATCHES_SERVED + SERVERS;
const BINS = BIN_SIZES + SERVERS * SERVERS;

/** Of a slot's log: where its request waits. */
const BIN_ROW = FIRST_ENGINE_ROW;
const NO_BIN = ~0u;
const NO_SLOT = ~0u;

fn bin_of(pairing: u32, server: u32) -> u32 {
  return pairing * SERVERS + server;
}

fn server_of(entry: u32) -> u32 {
  return entry & (SERVERS - 1u);
}

fn is_contested(entry: u32, epoch: u32) -> bool {
  return atomicLoad(&reservations[CONTESTED + entry]) == epoch + 1u;
}

/** The slot that a stamp names, if it is of this round. */
fn slot_in(stamp: u32, epoch: u32) -> u32 {
  return select(NO_SLOT, rank_in(stamp), stamp >> ROUND_SHIFT == epoch + 1u);
}
