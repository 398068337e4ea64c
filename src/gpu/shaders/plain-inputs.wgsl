// A definition's constant arrays, on a heap that keeps no footprint beside them.

@group(0) @binding(4) var<storage, read> inputs: array<u32>;

fn load_input(address: u32) -> u32 {
  return inputs[address];
}
