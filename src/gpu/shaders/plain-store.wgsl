// How drain.wgsl commits a word, for an engine that keeps nothing about it from one round to the next.

fn store_word(address: u32, value: u32) {
  memory[address] = value;
}
