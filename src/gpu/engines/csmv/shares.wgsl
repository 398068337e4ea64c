// Collaborative validation. All the workers look at the same address of the same transaction, so that global memory
// sees one access, and each compares it with its own share of the record, which it holds in registers.

const SHARE = 16u;

/** The candidates that conflict with the shares that start `stride` cells apart, from `start` up to `end`. */
fn meeting_shares(first_slot: u32, candidates: u32, start: u32, end: u32, stride: u32) -> u32 {
  var meeting = 0u;
  var first = start;
  if (candidates != 0u && first < end) {
    loop {
      meeting |= meeting_share(first_slot, candidates, first, end);
      continuing {
        first += stride;
        break if first >= end;
      }
    }
  }
  return meeting;
}

fn meeting_share(first_slot: u32, candidates: u32, first: u32, end: u32) -> u32 {
  let share = Held(
    four_cells(first, end),
    four_cells(first + 4u, end),
    four_cells(first + 8u, end),
    four_cells(first + 12u, end),
  );
  var meeting = 0u;
  var open = candidates;
  loop {
    let member = firstTrailingBit(open);
    let member_bit = 1u << member;
    let own_log = log_of(first_slot + member);
    var left = reads_in(counts_of(own_log));
    loop {
      left--;
      meeting |= select(0u, member_bit, is_among_sixteen(share, logs[read_address_at(own_log, left)]));
      continuing {
        break if left == 0u;
      }
    }
    continuing {
      open &= open - 1u;
      break if open == 0u;
    }
  }
  return meeting;
}

/** Past the end, the last cell repeats. */
fn four_cells(first: u32, end: u32) -> vec4u {
  let indices = min(first + vec4u(0u, 1u, 2u, 3u), vec4u(end - 1u));
  return vec4u(record_cell(indices.x), record_cell(indices.y), record_cell(indices.z), record_cell(indices.w));
}
