// A stamp claims a word for a writer, in a table that has an entry for each word or for several:
//
//   round + 1 (15) | 65535 - rank (16) | sets, not adds (1)
//
// A later round or a lower rank makes a larger stamp. So keeping the largest gives the same answer in
// whatever order the invocations run, and nothing has to be cleared between rounds.

const SETS = 1u;
const RANK_SHIFT = 1u;
const ROUND_SHIFT = 17u;
const LAST_RANK = 0xffffu;

fn stamp_of(round_number: u32, rank: u32) -> u32 {
  return ((round_number + 1u) << ROUND_SHIFT) | ((LAST_RANK - rank) << RANK_SHIFT);
}

fn rank_in(stamp: u32) -> u32 {
  return ~(stamp >> RANK_SHIFT) & LAST_RANK;
}

fn is_same_round(stamp: u32, other: u32) -> bool {
  return (stamp ^ other) < (1u << ROUND_SHIFT);
}

fn stamp_for(own_stamp: u32, flagged_address: u32) -> u32 {
  return own_stamp | select(SETS, 0u, is_add(flagged_address));
}

/** If the first writer adds, everyone who sets the word loses to it, so all the adds may go ahead. */
fn commutes(flagged_address: u32, first_stamp: u32) -> bool {
  return is_add(flagged_address) && (first_stamp & SETS) == 0u;
}

/** `entries` is a power of two. Words that share an entry can cost each other a retry, and nothing more. */
fn entry_among(entries: u32, flagged_address: u32) -> u32 {
  let address = address_in(flagged_address);
  // Neighbours never share. The high bits are scrambled in, so that words at a regular distance share only by chance.
  let high = (address >> firstTrailingBit(entries)) * 0x9e3779b1u;
  return (address + (((high ^ (high >> 15u)) * 0x85ebca6bu) >> 10u)) & (entries - 1u);
}
