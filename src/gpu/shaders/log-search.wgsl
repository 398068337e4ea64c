// Finding an address in the attempt's own log. Addresses fall into buckets, and a filter has a bit for each that
// is in use, so most accesses search nothing. A short log is then searched from its start. A long one chains each
// bucket's entries, in rows of its own: the buckets' newest entries, then each entry's predecessor.

var<private> read_filter: array<u32, READ_FILTER_WORDS>;
var<private> write_filter: array<u32, WRITE_FILTER_WORDS>;

const END_OF_CHAIN = 0xffffffffu;

/** The chains need no clearing: a bucket's row counts only while its bit is set. */
fn forget_entries() {
  read_filter = array<u32, READ_FILTER_WORDS>();
  write_filter = array<u32, WRITE_FILTER_WORDS>();
}

fn bucket_of(address: u32, filter_words: u32) -> u32 {
  if (filter_words == 1u) {
    return address & 31u;
  }
  // Neighbours never share a bucket, and folding in the high bits spreads long strides too.
  let buckets = filter_words << WORD_SHIFT;
  return (address + (((address >> firstTrailingBit(buckets)) * 0x9e3779b1u) >> 16u)) & (buckets - 1u);
}

fn newest_in(chain_row: u32, bucket: u32, in_use: bool) -> u32 {
  return select(END_OF_CHAIN, logs[row_at(attempt_log, chain_row + bucket)], in_use);
}

fn predecessor_at(chain_row: u32, index: u32) -> u32 {
  return row_at(attempt_log, chain_row + CHAIN_BUCKETS + index);
}

fn chain(chain_row: u32, bucket: u32, in_use: bool, index: u32) {
  logs[predecessor_at(chain_row, index)] = newest_in(chain_row, bucket, in_use);
  logs[row_at(attempt_log, chain_row + bucket)] = index;
}

fn has_writes_in(bucket: u32) -> bool {
  return (write_filter[bucket >> WORD_SHIFT] & bit_for(bucket)) != 0u;
}

fn has_reads_in(bucket: u32) -> bool {
  return (read_filter[bucket >> WORD_SHIFT] & bit_for(bucket)) != 0u;
}

/** The index of the address's entry in the write log, or `writes` if it has none. */
fn find_write(address: u32) -> u32 {
  let bucket = bucket_of(address, WRITE_FILTER_WORDS);
  var index = select(writes, 0u, has_writes_in(bucket));
  if (CHAINS_WRITES) {
    index = newest_in(WRITE_CHAIN_ROW, bucket, has_writes_in(bucket));
  }
  while (index < writes && address_in(written_address(index)) != address) {
    turns++;
    if (CHAINS_WRITES) {
      index = logs[predecessor_at(WRITE_CHAIN_ROW, index)];
    } else {
      index++;
    }
  }
  return min(index, writes);
}

fn is_logged_read(address: u32) -> bool {
  let bucket = bucket_of(address, READ_FILTER_WORDS);
  var index = select(reads, 0u, has_reads_in(bucket));
  if (CHAINS_READS) {
    index = newest_in(READ_CHAIN_ROW, bucket, has_reads_in(bucket));
  }
  while (index < reads && logs[read_address_at(attempt_log, index)] != address) {
    turns++;
    if (CHAINS_READS) {
      index = logs[predecessor_at(READ_CHAIN_ROW, index)];
    } else {
      index++;
    }
  }
  return index < reads;
}

fn written_address(index: u32) -> u32 {
  return logs[write_address_at(attempt_log, index)];
}

fn read_address(index: u32) -> u32 {
  return logs[read_address_at(attempt_log, index)];
}

fn written_value(index: u32) -> u32 {
  return logs[write_value_at(attempt_log, index)];
}

/** `index` is `writes` if the entry is new. */
fn remember_write(index: u32, flagged_address: u32, value: u32) {
  if (index != writes) {
    return;
  }
  let bucket = bucket_of(address_in(flagged_address), WRITE_FILTER_WORDS);
  if (CHAINS_WRITES) {
    chain(WRITE_CHAIN_ROW, bucket, has_writes_in(bucket), index);
  }
  write_filter[bucket >> WORD_SHIFT] |= bit_for(bucket);
}

fn remember_read(index: u32, address: u32) {
  let bucket = bucket_of(address, READ_FILTER_WORDS);
  if (CHAINS_READS) {
    chain(READ_CHAIN_ROW, bucket, has_reads_in(bucket), index);
  }
  read_filter[bucket >> WORD_SHIFT] |= bit_for(bucket);
}

/** Finding out would cost more than knowing saves. */
fn sets_all_it_read() -> bool {
  return false;
}
