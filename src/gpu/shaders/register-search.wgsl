// Stands in for log-search.wgsl when neither log can hold more than four entries. Copies of them stay in registers,
// so an access compares them all, and loads nothing. An unused entry has the address 0, which is in no array.

alias HeldReads = array<u32, max(READ_CAPACITY, 1u)>;
alias HeldWrites = array<u32, max(WRITE_CAPACITY, 1u)>;

var<private> held_reads: HeldReads;
var<private> held_addresses: HeldWrites;
var<private> held_values: HeldWrites;

fn forget_entries() {
  held_reads = HeldReads();
  held_addresses = HeldWrites();
}

fn find_write(address: u32) -> u32 {
  var index = writes;
  for (var entry = 0u; entry < WRITE_CAPACITY; entry++) { // unroll WRITE_CAPACITY
    index = select(index, entry, address_in(held_addresses[entry]) == address);
  }
  return index;
}

fn written_address(index: u32) -> u32 {
  return write_entry(held_addresses, index);
}

fn written_value(index: u32) -> u32 {
  return write_entry(held_values, index);
}

fn write_entry(held: HeldWrites, index: u32) -> u32 {
  var found = held[0];
  for (var entry = 0u; entry < WRITE_CAPACITY; entry++) { // unroll WRITE_CAPACITY
    found = select(found, held[entry], entry == index);
  }
  return found;
}

fn read_address(index: u32) -> u32 {
  var found = held_reads[0];
  for (var entry = 0u; entry < READ_CAPACITY; entry++) { // unroll READ_CAPACITY
    found = select(found, held_reads[entry], entry == index);
  }
  return found;
}

fn is_logged_read(address: u32) -> bool {
  var is_logged = false;
  for (var entry = 0u; entry < READ_CAPACITY; entry++) { // unroll READ_CAPACITY
    is_logged |= held_reads[entry] == address;
  }
  return is_logged;
}

fn remember_write(index: u32, flagged_address: u32, value: u32) {
  for (var entry = 0u; entry < WRITE_CAPACITY; entry++) { // unroll WRITE_CAPACITY
    held_addresses[entry] = select(held_addresses[entry], flagged_address, entry == index);
    held_values[entry] = select(held_values[entry], value, entry == index);
  }
}

fn remember_read(index: u32, address: u32) {
  for (var entry = 0u; entry < READ_CAPACITY; entry++) { // unroll READ_CAPACITY
    held_reads[entry] = select(held_reads[entry], address, entry == index);
  }
}

/** Whether the attempt is known to have set every word that it read. */
fn sets_all_it_read() -> bool {
  var sets_all = true;
  for (var entry = 0u; entry < READ_CAPACITY; entry++) { // unroll READ_CAPACITY
    sets_all &= (held_reads[entry] == 0u) | is_set(held_reads[entry]);
  }
  return sets_all;
}

fn is_set(address: u32) -> bool {
  var found = false;
  for (var entry = 0u; entry < WRITE_CAPACITY; entry++) { // unroll WRITE_CAPACITY
    found |= held_addresses[entry] == address;
  }
  return found;
}
