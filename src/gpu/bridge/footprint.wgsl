// Notes which words a run touches. It stands in for plain-inputs.wgsl: `conduct` binds eight buffers already, so the
// marks lie behind the definition's constant arrays. Marks are only ever set, so their order does not matter.

@group(0) @binding(4) var<storage, read_write> inputs: array<atomic<u32>>;

fn load_input(address: u32) -> u32 {
  return atomicLoad(&inputs[address]);
}

/** Gives the address back. footprint.ts mirrors the layout: two bits a word. */
fn marked(address: u32, marks: u32) -> u32 {
  let at = FOOTPRINT_BASE + (address >> 4u);
  let bits = marks << ((address & 15u) << 1u);
  // A hot word is marked once, and then only loaded.
  if ((atomicLoad(&inputs[at]) & bits) != bits) {
    atomicOr(&inputs[at], bits);
  }
  return address;
}
