// The hooks of a read-only transaction. It reads its batch's snapshot, logs no read and is never validated.

/** Raised like a fault, so that the body leaves its loops before a value from another time can mislead it. */
const VERSION_OVERWRITTEN = 1u << FAULT_BITS;

var<private> snapshot_time: u32;
/** If not, nothing has committed since the snapshot, and there is no need to look at versions. */
var<private> is_snapshot_old: bool;

fn begin_attempt() {
  snapshot_time = snapshot_for_round();
  is_snapshot_old = snapshot_time != memory[STEP];
}

fn load_word(address: u32) -> u32 {
  if (is_snapshot_old && is_later(table.newest_versions[address], version_of(snapshot_time))) {
    return load_older(ring_of(address));
  }
  return memory[address];
}

fn load_older(ring: u32) -> u32 {
  let latest = rings[ring];
  var position = latest;
  var too_new: bool;
  loop {
    too_new = is_later(rings[old_version_at(ring, position)], version_of(snapshot_time));
    position = select(position, select(position, OLDER_VERSIONS, position == 0u) - 1u, too_new);
    continuing {
      break if !too_new | (position == latest);
    }
  }
  raise_if(too_new, VERSION_OVERWRITTEN);
  return rings[old_value_at(ring, position)];
}

fn on_first_read(index: u32, address: u32, value: u32) {}

fn on_first_write(index: u32, address: u32) {}

fn submit(slot: u32) {
  logs[row_at(attempt_log, TOO_OLD_ROW)] = u32(fault == VERSION_OVERWRITTEN);
  if (fault != VERSION_OVERWRITTEN) {
    finish_attempt(snapshot_time);
  }
}
