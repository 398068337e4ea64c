// A stint on a copy of the whole heap in workgroup memory.

@group(0) @binding(0) var<storage, read_write> memory: array<atomic<u32>>;

var<workgroup> near_words: array<atomic<u32>, HEAP_WORDS>;

/** The rounds begin and end with a barrier. */
fn open_stint(invocation: u32) {
  for (var address = FIRST_ARRAY_WORD + invocation; address < HEAP_WORDS; address += INVOCATIONS) {
    atomicStore(&near_words[address], atomicLoad(&memory[address]));
  }
}

fn close_stint(invocation: u32) {
  for (var address = FIRST_ARRAY_WORD + invocation; address < HEAP_WORDS; address += INVOCATIONS) {
    atomicStore(&memory[address], atomicLoad(&near_words[address]));
  }
}

fn load_word(address: u32) -> u32 {
  return atomicLoad(&near_words[address]);
}

fn put_word(flagged_address: u32, value: u32) {
  if (is_add(flagged_address)) {
    atomicAdd(&near_words[address_in(flagged_address)], value);
  } else {
    atomicStore(&near_words[flagged_address], value);
  }
}

fn meet() {
  workgroupBarrier();
}
