// A server runs the requests of one bin again, on the memory as it is now. If one strays to a word that the server may
// not use, its attempt ends there, and it stays a loser. So the servers of one dispatch never see each other's writes.

const NO_LIMIT = ~0u;

var<private> own_bin: u32;
var<private> round_epoch: u32;
var<private> has_strayed: bool;

@compute @workgroup_size(INVOCATIONS)
fn serve(@builtin(workgroup_id) place: vec3u, @builtin(local_invocation_index) invocation: u32) {
  let server = place.x;
  let pairing = atomicLoad(&reservations[DISPATCHES_SERVED + server]) & (SERVERS - 1u);
  own_bin = bin_of(pairing, server);
  round_epoch = atomicLoad(&memory[EPOCH]);
  let requests = min(atomicLoad(&reservations[BIN_SIZES + own_bin]), BIN_CAPACITY);
  var first_step = atomicLoad(&memory[STEP]) + STEPS_PER_ROUND;
  for (var earlier = 0u; earlier < pairing; earlier++) {
    first_step += atomicLoad(&lane.served_steps[earlier]);
  }
  let course = run_rounds(invocation, requests, first_step, NO_LIMIT);
  storageBarrier();
  if (invocation == 0u) {
    atomicAdd(&reservations[DISPATCHES_SERVED + server], 1u);
    atomicStore(&reservations[BIN_SIZES + own_bin], 0u);
    atomicAdd(&lane.later_attempts, course.attempts);
    atomicMax(&lane.served_steps[pairing], 2u * course.rounds);
  }
}

fn job_of(ticket: u32, invocation: u32) -> Job {
  let slot = atomicLoad(&reservations[BINS + own_bin * BIN_CAPACITY + ticket]);
  return Job(logs[row_at(log_of(slot), ID_ROW)], slot, slot);
}

fn may_use(flagged_address: u32, is_read: bool) -> bool {
  let entry = reservation_of(flagged_address);
  let pairing = own_bin / SERVERS;
  if (is_contested(entry, round_epoch)) {
    let distance = server_of(entry) ^ server_of(own_bin);
    return distance == 0u || distance == pairing;
  }
  let first = atomicLoad(&reservations[entry]);
  let writer = slot_in(first, round_epoch);
  if (writer == NO_SLOT) {
    return is_read;
  }
  if ((first & SETS) == 0u) {
    return commutes(flagged_address, first);
  }
  // A private word stands still, except in the dispatch that serves its bin.
  let bin = logs[row_at(log_of(writer), BIN_ROW)];
  return bin == own_bin || (is_read && bin / SERVERS != pairing);
}

fn begin_attempt() {
  has_strayed = false;
}

/** The fault ends the body's loops. It is never reported, since the attempt does not finish. */
fn load_word(address: u32) -> u32 {
  if (fault == NO_FAULT && !may_use(address, true)) {
    has_strayed = true;
    raise_if(true, BAD_INDEX);
  }
  return atomicLoad(&memory[address]);
}

fn on_first_read(index: u32, address: u32, value: u32) {}

fn on_first_write(index: u32, address: u32) {}

fn may_commit() -> bool {
  var may = !has_strayed;
  for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
    may = may && may_use(written_address(index), false);
  }
  return may;
}

/** Takes back the slot's loss. */
fn on_commit(slot: u32) {
  atomicAnd(&lane.loser_bits[slot >> WORD_SHIFT], ~bit_for(slot));
  atomicSub(&lane.group_losers[slot >> GROUP_SHIFT], 1u);
}
