// The heap's memory, for a shader in which winners write. It is atomic so that several can add to one word.

@group(0) @binding(0) var<storage, read_write> memory: array<atomic<u32>>;

fn put_word(flagged_address: u32, value: u32) {
  if (is_add(flagged_address)) {
    atomicAdd(&memory[address_in(flagged_address)], value);
  } else {
    atomicStore(&memory[flagged_address], value);
  }
}

/** The barrier of workgroup-rounds.wgsl, after which the workgroup sees the words that it has put. */
fn meet() {
  workgroupBarrier();
  storageBarrier();
}
