// One workgroup takes the oldest transactions, as `conduct` has asked, and books what it has done. Nothing else runs
// meanwhile. The engine supplies `open_stint` and `close_stint`, and with them where the words are kept.

var<workgroup> ranks_left: array<u32, INVOCATIONS>;

@compute @workgroup_size(INVOCATIONS)
fn stint(@builtin(local_invocation_index) invocation: u32) {
  let first_step = atomicLoad(&memory[STEP]);
  open_stint(invocation);
  let course = run_rounds(invocation, lane.to_workgroup, first_step, lane.credit);
  close_stint(invocation);

  let losers = countOneBits(course.holders);
  let dequeued = min(course.taken, lane.waiting);
  let head = lane.head + dequeued - losers;
  ranks_left[invocation] = select(~0u, job.rank, has_job);
  workgroupBarrier();
  storageBarrier();
  if (has_job) {
    lane.queue[(head + losers_before(job.rank)) & lane.queue_mask] = job.id;
  }
  if (invocation == 0u) {
    lane.head = head;
    lane.waiting += losers - dequeued;
    lane.next += course.taken - dequeued;
    atomicStore(&memory[STEP], first_step + 2u * course.rounds);
    book_stint(course, course.taken - losers);
  }
}

fn job_of(ticket: u32, invocation: u32) -> Job {
  return Job(pending_at(ticket), invocation, ticket);
}

fn may_commit() -> bool {
  return true;
}

fn on_commit(slot: u32) {}

fn losers_before(rank: u32) -> u32 {
  var losers = 0u;
  for (var other = 0u; other < INVOCATIONS; other++) {
    losers += u32(ranks_left[other] < rank);
  }
  return losers;
}

fn book_stint(course: Course, commits: u32) {
  lane.to_workgroup = 0u;
  lane.credit -= course.losses;
  lane.attempts = plus(lane.attempts, course.attempts);
  lane.rounds = plus(lane.rounds, course.rounds);
  if (course.is_hot && commits < lane.owed_if_hot) {
    lane.owed = lane.owed_if_hot - commits;
  } else {
    lane.serial_stint = 0u;
  }
}
