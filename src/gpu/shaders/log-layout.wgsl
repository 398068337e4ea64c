// A slot's log is a list of rows. The logs of LOG_TILE neighbours are interleaved, so that their accesses coalesce.

@group(0) @binding(3) var<storage, read_write> logs: array<u32>;

const ID_ROW = 0u;
/** Reads in the low half, writes in the high. No writes means that the transaction needs no commit. */
const COUNTS_ROW = 1u;
const FIRST_WRITE_ROW = 2u;
const FIRST_READ_ROW = FIRST_WRITE_ROW + 2u * WRITE_CAPACITY;
const FIRST_ENGINE_ROW = FIRST_READ_ROW + READ_CAPACITY;

/** Set in a write's address if its value is an amount to add. */
const ADDS = 0x80000000u;

fn is_add(flagged_address: u32) -> bool {
  return DEFERS_ADDS && (flagged_address & ADDS) != 0u;
}

fn address_in(flagged_address: u32) -> u32 {
  return select(flagged_address, flagged_address & ~ADDS, DEFERS_ADDS);
}

fn log_of(slot: u32) -> u32 {
  return (slot & ~(LOG_TILE - 1u)) * LOG_ROWS + (slot & (LOG_TILE - 1u));
}

fn row_at(own_log: u32, row: u32) -> u32 {
  return own_log + row * LOG_TILE;
}

fn read_address_at(own_log: u32, index: u32) -> u32 {
  return row_at(own_log, FIRST_READ_ROW + index);
}

fn write_address_at(own_log: u32, index: u32) -> u32 {
  return row_at(own_log, FIRST_WRITE_ROW + 2u * index);
}

fn write_value_at(own_log: u32, index: u32) -> u32 {
  return row_at(own_log, FIRST_WRITE_ROW + 2u * index + 1u);
}

fn reads_in(counts: u32) -> u32 {
  return counts & 0xffffu;
}

fn writes_in(counts: u32) -> u32 {
  return counts >> 16u;
}
