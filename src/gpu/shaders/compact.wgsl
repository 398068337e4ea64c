// After the engine's phases: the losers go back to the front of the queue, still in the order of their ids.
// Each invocation takes one word of `loser_bits`, and finds its place by counting, so there is no barrier.

@compute @workgroup_size(WORKGROUP_SIZE)
fn compact(@builtin(global_invocation_id) invocation: vec3u) {
  let word = invocation.x;
  let first_slot = word * SLOTS_PER_WORD;
  if (first_slot >= lane.size) {
    return;
  }
  var bits = atomicLoad(&lane.loser_bits[word]);
  if (bits == 0u) {
    return;
  }

  let own_group = first_slot >> GROUP_SHIFT;
  // The losers end where the queue's untouched part begins.
  var position = lane.head + lane.retried - losers_from(own_group);
  for (var earlier = own_group * (SLOTS_PER_GROUP / SLOTS_PER_WORD); earlier < word; earlier++) {
    position += countOneBits(atomicLoad(&lane.loser_bits[earlier]));
  }

  var lost_again = 0u;
  for (; bits != 0u; bits &= bits - 1u) {
    let slot = first_slot + firstTrailingBit(bits);
    lane.queue[position & lane.queue_mask] = logs[row_at(log_of(slot), ID_ROW)];
    position++;
    lost_again += u32(slot < lane.retried);
  }
  atomicAdd(&lane.lost_again, lost_again);
}
