// The end of an update transaction's attempt. Its snapshot is the present, so it has read the newest versions.

fn submit(slot: u32) {
  if (writes == 0u) {
    finish_attempt(memory[STEP]);
  }
  add_blind_writes_to_reads();
  if (slot == 0u) {
    // The clock moves during write-back, and timestamps count from where it stood.
    lane.scratch[SNAPSHOT] = memory[STEP];
    bound_window();
  }
}

/** Write-backs run side by side, so two writes of one word must conflict too. */
fn add_blind_writes_to_reads() {
  for (var index = 0u; index < writes; index++) {
    let address = address_in(logs[write_address_at(attempt_log, index)]);
    if (!is_logged_read(address)) {
      logs[read_address_at(attempt_log, reads)] = address;
      reads++;
    }
  }
  logs[row_at(attempt_log, COUNTS_ROW)] = reads | (writes << 16u);
}

/**
 * Validating a transaction costs window × reads × writes, and its share of a round's dispatches 1 / window. So the
 * best window halves as reads × writes grows fourfold, from LARGEST_WINDOW at two of each. One slot is the sample.
 * A render loop has its rounds recorded already, and smaller ones would only leave more over.
 */
fn bound_window() {
  if (writes != 0u && !is_render_loop()) {
    lane.window_bound = max((2u * LARGEST_WINDOW) >> (firstLeadingBit(reads * writes) >> 1u), 1u);
  }
}
