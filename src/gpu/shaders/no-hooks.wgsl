// The hooks of attempt.wgsl for an engine that notes only addresses.

fn begin_attempt() {}

fn on_first_read(index: u32, address: u32, value: u32) {}

fn on_first_write(index: u32, address: u32) {}
