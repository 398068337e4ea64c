// What validation compares: every word that one transaction used, against the words that another writes.
// A footprint is the read log once request.wgsl has added the blind writes, so that of a writer is never empty.

fn counts_of(own_log: u32) -> u32 {
  return logs[row_at(own_log, COUNTS_ROW)];
}

/** Whether the slot holds a transaction that has something to commit. */
fn wants_commit(slot: u32) -> bool {
  return slot < lane.size && writes_in(counts_of(log_of(slot))) != 0u;
}

fn written_address(own_log: u32, index: u32) -> u32 {
  return address_in(logs[write_address_at(own_log, index)]);
}

/** Addresses in registers. Of a footprint, HELD_ADDRESSES are held at a time: the four in `a`, or all sixteen. */
struct Held {
  a: vec4u,
  b: vec4u,
  c: vec4u,
  d: vec4u,
}

fn hold(own_log: u32, addresses: u32, first: u32) -> Held {
  var held: Held;
  held.a = four_from(own_log, addresses, first);
  if (HELD_ADDRESSES == 16u) {
    held.b = four_from(own_log, addresses, first + 4u);
    held.c = four_from(own_log, addresses, first + 8u);
    held.d = four_from(own_log, addresses, first + 12u);
  }
  return held;
}

/** Past the footprint's end, its last address repeats. */
fn four_from(own_log: u32, addresses: u32, first: u32) -> vec4u {
  let indices = min(first + vec4u(0u, 1u, 2u, 3u), vec4u(addresses - 1u));
  return vec4u(
    logs[read_address_at(own_log, indices.x)],
    logs[read_address_at(own_log, indices.y)],
    logs[read_address_at(own_log, indices.z)],
    logs[read_address_at(own_log, indices.w)],
  );
}

fn is_among_sixteen(held: Held, address: u32) -> bool {
  let sought = vec4u(address);
  return any((held.a == sought) | (held.b == sought) | (held.c == sought) | (held.d == sought));
}

fn is_held(held: Held, address: u32) -> bool {
  if (HELD_ADDRESSES == 16u) {
    return is_among_sixteen(held, address);
  }
  return any(held.a == vec4u(address));
}

fn writes_any_of(writer_log: u32, held: Held) -> bool {
  let writes = writes_in(counts_of(writer_log));
  var found = false;
  var index = 0u;
  loop {
    found |= (index < writes) & is_held(held, written_address(writer_log, index));
    continuing {
      index++;
      break if index >= writes;
    }
  }
  return found;
}
