// A stint on the heap's memory where it lies, so the hot words may be anywhere in a heap of any size.

fn open_stint(invocation: u32) {}

fn close_stint(invocation: u32) {}

fn load_word(address: u32) -> u32 {
  return atomicLoad(&memory[address]);
}
