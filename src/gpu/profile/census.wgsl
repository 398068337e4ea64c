// Stands in for plain-store.wgsl in a serial run on a copy of the memory, and counts how each writer uses each word.
// The counts lie behind the copy, a plane for each use. census.ts mirrors the layout.

const READERS = 1u;
const SETTERS = 2u;
const ADDERS = 3u;

fn store_word(address: u32, value: u32) {
  memory[address] = value;
  if (address == address_in(written_address(0u))) {
    count_uses();
  }
}

fn count_uses() {
  for (var index = 0u; index < writes; index++) {
    let flagged_address = written_address(index);
    let use_of_word = select(SETTERS, ADDERS, is_add(flagged_address));
    memory[use_of_word * PLANE_WORDS + address_in(flagged_address)] += 1u;
  }
  for (var index = 0u; index < reads; index++) {
    let address = read_address(index);
    let entry = find_write(address);
    if (entry >= writes) {
      memory[READERS * PLANE_WORDS + address] += 1u;
    } else if (is_add(written_address(entry))) {
      // An add to a word that was read conflicts as a set does.
      memory[ADDERS * PLANE_WORDS + address] -= 1u;
      memory[SETTERS * PLANE_WORDS + address] += 1u;
    }
  }
}
