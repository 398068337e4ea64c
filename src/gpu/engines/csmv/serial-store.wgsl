// How drain.wgsl commits a word: as a new version, since a read-only batch may be under way.

fn store_word(address: u32, value: u32) {
  add_version(address, memory[address], memory[STEP]);
  memory[address] = value;
}
