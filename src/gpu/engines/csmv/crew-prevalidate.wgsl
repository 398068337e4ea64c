// Pre-validation with no barrier, and with the outcome of prevalidate.wgsl. A warp is settled by the crew that has
// the invocation of its first slot. A crew that is smaller than a warp takes the slots in several passes.

@compute @workgroup_size(WORKGROUP_SIZE)
fn prevalidate(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) client: u32) {
  let members = crew_size();
  let member = crew_member();
  let first_of_group = workgroup.x * WORKGROUP_SIZE;
  let leads_warp = client == warp_start(client) && first_of_group + client < lane.size;
  for (var warps = subgroupOr(select(0u, 1u << (client >> WARP_SHIFT), leads_warp)); warps != 0u; warps &= warps - 1u) {
    let first_slot = first_of_group + firstTrailingBit(warps) * WARP;
    var survivors = 0u;
    for (var first = 0u; first < WARP; first += members) {
      let slot = first_slot + first + member;
      var own_bit = 0u;
      var rivals = 0u;
      if (first + member < WARP && wants_commit(slot)) {
        own_bit = bit_for(slot);
        rivals = rivals_in_warp(slot);
      }
      survivors = settle(own_bit, rivals, survivors);
    }
    if (member == 0u) {
      logs[message_at(first_slot, REQUEST_ROW)] = survivors;
    }
  }
}

/**
 * Adds this pass's survivors to those of the earlier ones. Each vote decides all whose rivals are decided, and the
 * lowest that is open is always among those.
 */
fn settle(own_bit: u32, rivals: u32, earlier_survivors: u32) -> u32 {
  var survivors = earlier_survivors;
  var open = subgroupOr(own_bit);
  while (open != 0u) {
    let has_lost = (rivals & survivors) != 0u;
    let is_waiting = !has_lost && (rivals & open) != 0u;
    survivors |= subgroupOr(select(own_bit, 0u, has_lost || is_waiting));
    open = subgroupOr(select(0u, own_bit, is_waiting));
  }
  return survivors;
}
