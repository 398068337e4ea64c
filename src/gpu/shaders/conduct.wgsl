// The one invocation between two rounds. It books the last round, runs transactions one at a time if any are
// owed, and sizes the next round's dispatches. It goes by counts alone, so it decides alike on every device.

/** Workgroup counts for indirect dispatches: a slot each, a word of losers each, one, the servers, and a stint. */
@group(1) @binding(0) var<storage, read_write> dispatches: array<vec3u, 5>;

/** A round that commits fewer than this costs more than running them one at a time, the sooner if they are short. */
const WORTHWHILE_COMMITS = clamp(512u / max(READ_CAPACITY + WRITE_CAPACITY, 1u), 16u, 128u);
/** So many go in one round from the start, since a second would cost more than it could save. */
const SMALL_BATCH = 256u;
const FIRST_STINT = 1024u;
const LONGEST_STINT = 65536u;

@compute @workgroup_size(1)
fn conduct() {
  if (lane.executed != 0u) {
    book_round();
  }
  owe_what_rounds_cannot_take();
  drain();
  plan_round();
  book_failures();
}

fn book_failures() {
  var failures = 0u;
  var faults = 0u;
  for (var kind = 0u; kind < FAULT_KINDS; kind++) {
    let of_kind = atomicExchange(&lane.failed_lately[kind], 0u);
    failures += of_kind;
    faults |= u32(of_kind != 0u) << (BAD_INDEX + kind);
  }
  lane.failed = plus(lane.failed, failures);
  lane.faults |= faults;
}

fn pending() -> u32 {
  return lane.waiting + (lane.end - lane.next);
}

fn book_round() {
  let size = lane.size;
  let losers = losers_from(0u);
  for (var index = 0u; index < groups_in_round(); index++) {
    atomicStore(&lane.group_losers[index], 0u);
  }
  lane.executed = 0u;
  lane.head += lane.retried - losers;
  lane.waiting += losers - lane.retried;
  lane.next += size - lane.retried;
  lane.credit -= min(losers, lane.credit);
  lane.attempts = plus(lane.attempts, size + atomicExchange(&lane.later_attempts, 0u));
  lane.rounds = plus(lane.rounds, 1u);
  memory[STEP] += STEPS_PER_ROUND;
  for (var pairing = 0u; pairing < SERVERS; pairing++) {
    memory[STEP] += atomicExchange(&lane.served_steps[pairing], 0u);
  }
  memory[EPOCH] += u32(HAS_PHASES);

  follow_contention(size, size - losers);
  let lost_again = atomicExchange(&lane.lost_again, 0u);
  if (DRAINS_HOT_SPOTS) {
    owe_hot_spots(size, size - losers, lost_again);
  }
}

/** Aims at rounds in which about three in four commit, and that long bodies do not make too long. */
fn follow_contention(size: u32, commits: u32) {
  var window = lane.window;
  if (commits * 32u >= size * 31u) {
    window = max(window, size * 4u);
  } else if (commits * 8u >= size * 7u) {
    window = max(window, size * 2u);
  } else if (commits * 3u < size * 2u) {
    window = commits + commits / 3u;
  }
  window = min(window, TURNS_PER_ROUND / max(atomicExchange(&lane.most_turns, 0u), 1u));
  if (lane.window_bound != 0u) {
    window = min(window, lane.window_bound);
  }
  lane.window = clamp(window, SMALLEST_WINDOW, LARGEST_WINDOW);
}

fn owe_hot_spots(size: u32, commits: u32, lost_again: u32) {
  if (commits < WORTHWHILE_COMMITS * (1u + u32(HAS_STINTS)) && commits * 8u < size * 7u) {
    // The window is too small to pay, and cannot grow.
    owe_stint();
    return;
  }
  if (commits >= WORTHWHILE_COMMITS) {
    lane.serial_stint = 0u;
  }
  // Transactions that keep losing are queued up behind a few hot words, while the others get on well.
  if (lost_again * 2u > lane.retried || pending() < WORTHWHILE_COMMITS) {
    owe(lane.waiting, lane.waiting);
  }
}

/** Each time that a hot spot is still there, the next round is longer in coming. */
fn owe_stint() {
  lane.serial_stint = clamp(lane.serial_stint * 2u, FIRST_STINT, LONGEST_STINT);
  owe(WORKGROUP_STINT, lane.serial_stint);
}

/** One workgroup tries first, unless the engine has none for that, or too few are left to be worth its dispatch. */
fn owe(to_workgroup: u32, one_by_one: u32) {
  if (HAS_STINTS && (!HAS_DEVICE_ROUNDS || pending() >= WORTHWHILE_COMMITS)) {
    lane.to_workgroup = min(to_workgroup, WORKGROUP_STINT);
    lane.owed_if_hot = one_by_one;
  } else {
    lane.owed = one_by_one;
  }
}

fn owe_what_rounds_cannot_take() {
  // A round never risks more attempts than there is credit for, so there are at most two for each transaction.
  let out_of_credit = DRAINS_HOT_SPOTS && lane.credit < min(SMALLEST_WINDOW, pending());
  // The host zeroes the table long before the epoch runs out, unless the commands that do so are never submitted.
  if (LARGEST_WINDOW == 0u || out_of_credit || (HAS_PHASES && memory[EPOCH] >= LAST_EPOCH)) {
    lane.owed = max(lane.owed, DRAIN_LIMIT);
  }
  lane.owed = min(lane.owed, pending());
}

fn plan_round() {
  if (HAS_STINTS && !HAS_DEVICE_ROUNDS && lane.owed == 0u && pending() != 0u) {
    if (lane.to_workgroup == 0u) {
      owe_stint();
    }
    // A render loop may have added transactions since the stint was planned.
    lane.to_workgroup = WORKGROUP_STINT;
  }
  lane.to_workgroup = min(lane.to_workgroup, pending());
  var size = min(lane.window, pending());
  if (DRAINS_HOT_SPOTS) {
    // The first round knows nothing of the contention, so it leaves credit for what follows.
    let is_first = lane.rounds.low == 0u && lane.rounds.high == 0u;
    size = min(min(size, lane.credit), select(size, max(lane.credit / 2u, SMALL_BATCH), is_first));
  }
  if (!HAS_DEVICE_ROUNDS || lane.owed != 0u || lane.to_workgroup != 0u || (HAS_PHASES && memory[EPOCH] >= LAST_EPOCH)) {
    size = 0u;
  }
  lane.size = size;
  lane.retried = min(size, lane.waiting);
  dispatches[0] = vec3u(workgroups_for(size), 1u, 1u);
  dispatches[1] = vec3u(workgroups_for((size + SLOTS_PER_WORD - 1u) / SLOTS_PER_WORD), 1u, 1u);
  dispatches[2] = vec3u(min(size, 1u), 1u, 1u);
  dispatches[3] = vec3u(min(size, 1u) * SERVERS, 1u, 1u);
  dispatches[4] = vec3u(u32(lane.to_workgroup != 0u && lane.owed == 0u), 1u, 1u);
}

fn workgroups_for(invocations: u32) -> u32 {
  return (invocations + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
}
