// How attempt.wgsl reads a word, for an engine that takes the heap as it stands.

fn load_word(address: u32) -> u32 {
  return memory[address];
}
