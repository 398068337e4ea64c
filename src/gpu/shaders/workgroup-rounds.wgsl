// Many rounds in one dispatch of one workgroup, with barriers where the device's rounds have the ends of dispatches.
// Each invocation is a persistent loop over jobs: it keeps a transaction until that commits, and then takes the next.
//
// Jobs are known by tickets, from 0 on. Those who use this supply `job_of`, `may_commit`, `on_commit`, `put_word`,
// `meet` and the hooks of attempt.wgsl. The course follows from counts alone, which every invocation works out alike.

struct Job {
  id: u32,
  slot: u32,
  /** The lower wins a word. Ranks must be in the order of ids. */
  rank: u32,
}

struct Course {
  taken: u32,
  rounds: u32,
  attempts: u32,
  losses: u32,
  /** A bit for each invocation that still has a job. */
  holders: u32,
  is_hot: bool,
}

/** One warp on most GPUs, whose barriers then cost next to nothing; and one word has a bit for each. */
const INVOCATIONS = 32u;
/** Only a value that has crossed two barriers may end a loop with barriers in it, so that is done seldom. */
const ROUNDS_PER_LEG = 8u;

var<workgroup> owners: array<atomic<u32>, OWNERS>;
/** The bits of a round's losers. Two rounds' worth, so that one can be cleared. */
var<workgroup> loser_marks: array<atomic<u32>, 2>;
/** A round lasts as long as its slowest attempt, so after it every invocation takes on the most `turns` of any. */
var<workgroup> slowest_turns: atomic<u32>;
var<workgroup> goes_on: bool;

var<private> job: Job;
var<private> has_job: bool;

/** Each round takes two steps from `first_step` on. No more than `credit` attempts are lost. */
fn run_rounds(invocation: u32, tickets: u32, first_step: u32, credit: u32) -> Course {
  var course = Course();
  var width = INVOCATIONS;
  var stops = tickets == 0u;
  loop {
    if (invocation == 0u) {
      goes_on = !stops;
    }
    if (!workgroupUniformLoad(&goes_on)) {
      break;
    }
    let commits_before = course.attempts - course.losses;
    for (var turn = 0u; turn < ROUNDS_PER_LEG; turn++) {
      let retried = countOneBits(course.holders);
      let affordable = credit - course.losses;
      let size = min(min(max(width, retried), retried + tickets - course.taken), affordable);
      stops = stops || size == 0u || size < retried;
      let place = invocation - countOneBits(course.holders & (bit_for(invocation) - 1u));
      if (!stops && !has_job && place < size - retried) {
        job = job_of(course.taken + place, invocation);
        has_job = true;
      }

      let own_stamp = stamp_of(course.rounds, job.rank);
      let at_step = first_step + 2u * course.rounds;
      let turns_before = turns;
      if (!stops && has_job) {
        has_job = attempt_and_claim(own_stamp, at_step);
      }
      meet();
      if (!stops && has_job) {
        has_job = !commit_if_owner(own_stamp);
      }
      mark(invocation, turn & 1u);
      if (turns != turns_before) {
        atomicMax(&slowest_turns, turns);
      }
      meet();

      if (!stops) {
        turns = atomicLoad(&slowest_turns);
        course.holders = atomicLoad(&loser_marks[turn & 1u]);
        let losers = countOneBits(course.holders);
        let commits = size - losers;
        course.taken += size - retried;
        course.rounds++;
        course.attempts += size;
        course.losses += losers;
        // It settles where about seven in ten commit.
        width = min(commits + commits / 3u + 2u, INVOCATIONS);
        stops = course.rounds == MOST_WORKGROUP_ROUNDS || turns >= TURNS_PER_DRAIN;
      }
    }
    let commits = course.attempts - course.losses - commits_before;
    course.is_hot = !stops && course.taken != tickets && commits < ROUNDS_PER_LEG * WORTHWHILE_IN_WORKGROUP;
    stops = stops || course.is_hot;
  }
  return course;
}

/** Returns whether the job has writes to commit. */
fn attempt_and_claim(own_stamp: u32, at_step: u32) -> bool {
  attempt(job.id, job.slot);
  if (!may_commit()) {
    return false;
  }
  // A writer is booked as a winner, and if it loses, a later attempt books it again.
  finish_attempt(at_step + u32(writes != 0u));
  if (writes == 0u) {
    on_commit(job.slot);
  }
  for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
    let flagged_address = written_address(index);
    atomicMax(&owners[entry_among(OWNERS, flagged_address)], stamp_for(own_stamp, flagged_address));
  }
  return writes != 0u;
}

/** As in the device's rounds, a writer commits unless a lower rank writes a word that it used. */
fn commit_if_owner(own_stamp: u32) -> bool {
  var highest = 0u;
  let reads_to_check = select(reads, 0u, sets_all_it_read());
  for (var index = 0u; index < reads_to_check; index++) { // unroll READ_CAPACITY
    highest = max(highest, atomicLoad(&owners[entry_among(OWNERS, read_address(index))]));
  }
  for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
    let flagged_address = written_address(index);
    let first = atomicLoad(&owners[entry_among(OWNERS, flagged_address)]);
    highest = max(highest, select(first, 0u, commutes(flagged_address, first)));
  }
  let wins = highest <= (own_stamp | SETS);
  if (wins) {
    for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
      put_word(written_address(index), written_value(index));
    }
    on_commit(job.slot);
  }
  return wins;
}

/** The other round's marks were last read before the barrier behind, and are next set after two more. */
fn mark(invocation: u32, parity: u32) {
  if (has_job) {
    atomicOr(&loser_marks[parity], bit_for(invocation));
  }
  if (invocation == 0u) {
    atomicStore(&loser_marks[1u - parity], 0u);
  }
}
