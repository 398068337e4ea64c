// Makes a validated transaction's writes the newest versions. No other of the round's winners writes those words,
// and nobody reads them, or the clock, before the next dispatch.

@group(0) @binding(0) var<storage, read_write> memory: array<atomic<u32>>;

fn write_back(own_log: u32, time: u32) {
  let writes = writes_in(counts_of(own_log));
  for (var index = 0u; index < writes; index++) {
    let flagged_address = logs[write_address_at(own_log, index)];
    let address = address_in(flagged_address);
    let replaced = atomicLoad(&memory[address]);
    let value = logs[write_value_at(own_log, index)] + select(0u, replaced, flagged_address != address);
    atomicStore(&memory[address], value);
    add_version(address, replaced, time);
  }
  finish(logs[row_at(own_log, ID_ROW)], time);
}

fn advance_clock(commits: u32) {
  atomicAdd(&memory[STEP], commits);
}
