// Stands in for plain-store.wgsl in a serial run on a copy of the memory, and counts how each writer uses each word.
// The counts lie behind the copy, a plane for each use. census.ts mirrors the layout.

const READERS = 1u;
const SETTERS = 2u;
const ADDERS = 3u;

fn store_word(address: u32, value: u32) {
  memory[address] = value;
  if (address == (written_address(0u) & ~ADDS)) {
    count_uses();
  }
}

fn count_uses() {
  for (var index = 0u; index < writes; index++) {
    let flagged_address = written_address(index);
    let use_of_word = select(SETTERS, ADDERS, (flagged_address & ADDS) != 0u);
    memory[use_of_word * PLANE_WORDS + (flagged_address & ~ADDS)] += 1u;
  }
  for (var index = 0u; index < reads; index++) {
    let address = read_address(index);
    let entry = find_write(address);
    if (entry >= writes) {
      memory[READERS * PLANE_WORDS + address] += 1u;
    } else if ((written_address(entry) & ADDS) != 0u) {
      // An add to a word that was read conflicts as a set does.
      memory[ADDERS * PLANE_WORDS + address] -= 1u;
      memory[SETTERS * PLANE_WORDS + address] += 1u;
    }
  }
}
