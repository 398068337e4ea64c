// What pre-validation looks for: the conflicts inside a warp.

/** The ballot of the lower slots of its warp that write a word that the slot used. */
fn rivals_in_warp(slot: u32) -> u32 {
  let own_log = log_of(slot);
  let addresses = reads_in(counts_of(own_log));
  var rivals = 0u;
  var first = 0u;
  loop {
    let held = hold(own_log, addresses, first);
    for (var other = warp_start(slot); other < slot; other++) {
      // Set, not toggled: two conflicts with one slot must not cancel out.
      rivals |= select(0u, bit_for(other), writes_any_of(log_of(other), held));
    }
    continuing {
      first += HELD_ADDRESSES;
      break if first >= addresses;
    }
  }
  return rivals;
}
