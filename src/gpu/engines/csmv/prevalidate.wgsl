// Clients settle the conflicts inside each warp, so that the server gets batches that have none. The lower slot
// wins, and one that has lost makes nobody else lose.

const WARPS = WORKGROUP_SIZE / WARP;

/** Each invocation's rivals. */
var<workgroup> conflicts: array<u32, WORKGROUP_SIZE>;
// Two of the three states, as a ballot for each warp. Whoever ends up in neither has aborted.
var<workgroup> committing: array<atomic<u32>, WARPS>;
var<workgroup> tentative: array<atomic<u32>, WARPS>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn prevalidate(@builtin(global_invocation_id) invocation: vec3u, @builtin(local_invocation_index) client: u32) {
  let slot = invocation.x;
  if (wants_commit(slot)) {
    let rivals = rivals_in_warp(slot);
    conflicts[client] = rivals;
    if (rivals == 0u) {
      atomicOr(&committing[client >> WARP_SHIFT], bit_for(slot));
    } else {
      atomicOr(&tentative[client >> WARP_SHIFT], bit_for(slot));
    }
  }
  workgroupBarrier();
  if (slot == warp_start(slot) && slot < lane.size) {
    logs[message_at(slot, REQUEST_ROW)] = settle_warp(client >> WARP_SHIFT);
  }
}

/** Takes the tentative in order, so that the fate of each one's rivals is known when its turn comes. */
fn settle_warp(warp: u32) -> u32 {
  var survivors = atomicLoad(&committing[warp]);
  for (var open = atomicLoad(&tentative[warp]); open != 0u; open &= open - 1u) {
    let member = firstTrailingBit(open);
    survivors |= select(0u, 1u << member, (conflicts[warp * WARP + member] & survivors) == 0u);
  }
  return survivors;
}
