// Stands in for log-search.wgsl when neither log can hold more than four entries. Copies of them stay in registers,
// so an access compares them all at once, and loads nothing. An unused entry has the address 0, which is in no array.

var<private> held_reads: vec4u;
var<private> held_addresses: vec4u;
var<private> held_values: vec4u;

const HELD_ENTRIES = vec4u(0u, 1u, 2u, 3u);

fn forget_entries() {
  held_reads = vec4u();
  held_addresses = vec4u();
}

fn entry_of(held: vec4u, index: u32) -> u32 {
  let pair = select(held.xy, held.zw, index >= 2u);
  return select(pair.x, pair.y, (index & 1u) != 0u);
}

fn with_entry(held: vec4u, index: u32, entry: u32) -> vec4u {
  return select(held, vec4u(entry), HELD_ENTRIES == vec4u(index));
}

fn find_write(address: u32) -> u32 {
  let found = select(vec4u(writes), HELD_ENTRIES, (held_addresses & vec4u(~ADDS)) == vec4u(address));
  return min(min(found.x, found.y), min(found.z, found.w));
}

fn written_address(index: u32) -> u32 {
  return entry_of(held_addresses, index);
}

fn written_value(index: u32) -> u32 {
  return entry_of(held_values, index);
}

fn read_address(index: u32) -> u32 {
  return entry_of(held_reads, index);
}

fn is_logged_read(address: u32) -> bool {
  return any(held_reads == vec4u(address));
}

fn remember_write(index: u32, flagged_address: u32, value: u32) {
  held_addresses = with_entry(held_addresses, index, flagged_address);
  held_values = with_entry(held_values, index, value);
}

fn remember_read(index: u32, address: u32) {
  held_reads = with_entry(held_reads, index, address);
}

/** Whether the attempt is known to have set every word that it read. */
fn sets_all_it_read() -> bool {
  let held = held_addresses;
  let is_set = (held_reads == held.xxxx) | (held_reads == held.yyyy) | (held_reads == held.zzzz) | (held_reads == held.wwww);
  return all(is_set | (held_reads == vec4u()));
}
