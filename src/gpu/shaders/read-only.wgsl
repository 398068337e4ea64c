// The end of an attempt that kept no log: the memory stood still, so what it read was consistent.

fn submit(slot: u32) {
  finish_attempt(memory[STEP]);
}
