// The end of an attempt: a transaction that wrote nothing is done, and any other reserves the words that it writes.

fn load_word(address: u32) -> u32 {
  if (!STORES_LOG) {
    // A short transaction mostly sets what it reads. Fetching the entry now overlaps the two misses of the cache.
    _ = atomicLoad(&reservations[reservation_of(address)]);
  }
  return memory[address];
}

fn submit(slot: u32) {
  // One that wrote nothing saw the memory as the round found it, so it comes before all the round's writers. A writer
  // is booked as a winner, and if it loses, a later attempt books it again.
  finish_attempt(memory[STEP] + u32(writes != 0u));
  let own_stamp = stamp_of(memory[EPOCH], slot);
  for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
    let flagged_address = written_address(index);
    let entry = reservation_of(flagged_address);
    var is_needed = true;
    if (DEFERS_ADDS && is_add(flagged_address)) {
      // Many add to one total, and only the earliest has to be known.
      is_needed = atomicLoad(&reservations[entry]) < own_stamp;
    }
    if (is_needed) {
      reserve(entry, stamp_for(own_stamp, flagged_address));
    }
  }
}

/**
 * Swaps until the stamp that comes out is no larger than the one that went in, and drops that. So a stamp is dropped
 * only for a larger one: in any order of arrival, the entry ends with the largest, and every other slot that sets the
 * word is told. Each turn carries a larger stamp than the last, so the loop ends whatever the others do.
 *
 * `atomicMax` would be shorter, but SwiftShader's takes a global lock, and is not atomic beside other operations.
 */
fn reserve(entry: u32, stamp: u32) {
  var carried = stamp;
  loop {
    let met = atomicExchange(&reservations[entry], carried);
    // A slot meets its own stamp if two of its words share the entry.
    if ((met < carried) & is_same_round(met, carried) & ((met & SETS) != 0u)) {
      atomicStore(&reservations[OUTRANKED + rank_in(met)], met);
    }
    let is_settled = met <= carried;
    carried = met;
    continuing {
      break if is_settled;
    }
  }
}
