// The server's record of committed write sets, the paper's ATR: a ring of entries, each a timestamp and
// `entry_width` addresses. All of a round's transactions have one snapshot, and no earlier commit concerns them,
// so the ring starts each round empty.
//
//   timestamp of entry 0, 1, ... | cells of entry 0 | cells of entry 1 | ...
//
// The placement decides which of the two parts is in workgroup memory, and which in the table.

var<workgroup> scratchpad: array<u32, SCRATCHPAD_WORDS>;

// Every worker keeps its own copy of these, and all agree.
var<private> snapshot_time: u32;
var<private> entry_width: u32;
var<private> ring_entries: u32;
/** The ring's write pointer, which does not wrap. */
var<private> inserted: u32;

/** The largest write set of every `workers`th slot. */
fn largest_write_set_from(worker: u32, workers: u32) -> u32 {
  var largest = 1u;
  for (var slot = worker; slot < lane.size; slot += workers) {
    largest = max(largest, writes_in(counts_of(log_of(slot))));
  }
  return largest;
}

/** Fits the entries to the round's largest write set. */
fn shape_record(width: u32) {
  snapshot_time = lane.scratch[SNAPSHOT];
  entry_width = width;
  ring_entries = min(RECORD_WORDS / (1u + entry_width), MOST_ENTRIES);
}

fn record_time(position: u32) -> u32 {
  if (TIMES_IN_SCRATCHPAD) {
    return scratchpad[position];
  }
  return table.global_record[position];
}

fn set_record_time(position: u32, time: u32) {
  if (TIMES_IN_SCRATCHPAD) {
    scratchpad[position] = time;
  } else {
    table.global_record[position] = time;
  }
}

fn record_cell(index: u32) -> u32 {
  if (CELLS_IN_SCRATCHPAD) {
    return scratchpad[ring_entries + index];
  }
  return table.global_record[ring_entries + index];
}

fn set_record_cell(index: u32, address: u32) {
  if (CELLS_IN_SCRATCHPAD) {
    scratchpad[ring_entries + index] = address;
  } else {
    table.global_record[ring_entries + index] = address;
  }
}

fn commit_time_of(entry: u32) -> u32 {
  return snapshot_time + 1u + entry;
}

/** The oldest entry that is still in the ring. */
fn tail_entry() -> u32 {
  return inserted - min(inserted, ring_entries);
}

/** True if a commit since the snapshot has been overwritten. Then nobody can be validated, conflict or not. */
fn is_tail_too_new(tail_position: u32) -> bool {
  return inserted != 0u && record_time(tail_position) != snapshot_time + 1u;
}

/** A write set that is narrower than the entry repeats its last address. */
fn write_entry(position: u32, entry: u32, own_log: u32) {
  set_record_time(position, commit_time_of(entry));
  let last_write = writes_in(counts_of(own_log)) - 1u;
  for (var index = 0u; index < entry_width; index++) {
    set_record_cell(position * entry_width + index, written_address(own_log, min(index, last_write)));
  }
}
