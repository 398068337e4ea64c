// The hooks of an attempt under value-only validation, which logs values and has no version locks.

fn begin_attempt() {}

fn on_first_read(index: u32, address: u32, value: u32) {
  logs[read_value_at(attempt_log, index)] = value;
}

fn on_first_write(index: u32, address: u32) {}

fn submit(slot: u32) {
  if (writes == 0u) {
    // It saw the memory as the round found it, so it comes before all the round's writers.
    finish_attempt(memory[STEP]);
  }
}
