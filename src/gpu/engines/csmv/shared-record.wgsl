// The record as one ring that every worker reads. A barrier must lie between an entry's insertion and its use.

var<workgroup> largest_write_set: atomic<u32>;
var<workgroup> round_size: u32;

/** Returns the number of slots. All workers call it. */
fn open_record(worker: u32) -> u32 {
  atomicMax(&largest_write_set, largest_write_set_from(worker, WARP));
  if (worker == 0u) {
    round_size = lane.size;
  }
  let slots = workgroupUniformLoad(&round_size);
  shape_record(atomicLoad(&largest_write_set));
  return slots;
}

fn record_barrier() {
  workgroupBarrier();
  if (!CELLS_IN_SCRATCHPAD) {
    storageBarrier();
  }
}

fn first_cell_of(entry: u32) -> u32 {
  return (entry % ring_entries) * entry_width;
}

fn cells_in_use() -> u32 {
  return min(inserted, ring_entries) * entry_width;
}

fn is_snapshot_behind_tail() -> bool {
  return is_tail_too_new(tail_entry() % ring_entries);
}

fn insert_entry(entry: u32, own_log: u32) {
  write_entry(entry % ring_entries, entry, own_log);
}

/** One worker's validation of one transaction, against the cells from `first` up to `end`. */
fn meets_cells(own_log: u32, first: u32, end: u32) -> bool {
  let addresses = reads_in(counts_of(own_log));
  var found = false;
  var compared = 0u;
  loop {
    let held = hold(own_log, addresses, compared);
    for (var index = first; index < end; index++) {
      found |= is_held(held, record_cell(index));
    }
    continuing {
      compared += HELD_ADDRESSES;
      break if found | (compared >= addresses);
    }
  }
  return found;
}
