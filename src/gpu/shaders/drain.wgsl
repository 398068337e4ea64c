// The serial part of `conduct`. The engine supplies `store_word`.

fn oldest_pending(head: u32, waiting: u32, next: u32) -> u32 {
  return select(next, lane.queue[head & lane.queue_mask], waiting != 0u);
}

/** Runs the oldest transactions one at a time: those owed, and those whose rows arriving ones need. */
fn drain() {
  let at_step = memory[STEP];
  let end = lane.end;
  let owed = lane.owed;
  let rows_to_spare = lane.rows - min(lane.arriving, lane.rows);
  var head = lane.head;
  var waiting = lane.waiting;
  var next = lane.next;
  var done = 0u;
  for (; done < DRAIN_LIMIT; done++) {
    let id = oldest_pending(head, waiting, next);
    if ((done >= owed || turns >= TURNS_PER_DRAIN) && end - id <= rows_to_spare) {
      break;
    }
    let was_waiting = u32(waiting != 0u);
    head += was_waiting;
    waiting -= was_waiting;
    next += 1u - was_waiting;

    attempt(id, 0u);
    write_back();
    finish_attempt(at_step);
  }
  lane.head = head;
  lane.waiting = waiting;
  lane.next = next;
  lane.owed = owed - min(done, owed);
  lane.attempts = plus(lane.attempts, done);
  lane.serialized = plus(lane.serialized, done);
  memory[STEP] = at_step + u32(done != 0u);
}

fn write_back() {
  for (var index = 0u; index < writes; index++) { // unroll WRITE_CAPACITY
    let flagged_address = written_address(index);
    let address = address_in(flagged_address);
    var value = written_value(index);
    if (is_add(flagged_address)) {
      value += memory[address];
    }
    store_word(address, value);
  }
}
