import assert from 'node:assert/strict';
import { Script } from 'node:vm';

/** Only a hang takes this long, or work that grows with the square of a long input. */
const HANG_MILLISECONDS = 20_000;
const LONGEST_MESSAGE = 2500;
const REFUSALS = ['WeftError', 'InputError'];

const caller = new Script('guardedAction()');

/** Unlike the test runner's time limit, this also ends a loop that never yields. */
export function guarded(action) {
  globalThis.guardedAction = action;
  return caller.runInThisContext({ timeout: HANG_MILLISECONDS });
}

/** The message with which `parse` refuses the text, if it does. Any error but a short, clear one is thrown. */
export function refusalOf(parse, text) {
  try {
    return void parse(text);
  } catch (error) {
    if (!REFUSALS.includes(error.name)) throw error;
    assert.ok(error.message.length <= LONGEST_MESSAGE, `the message has ${error.message.length} characters`);
    assert.doesNotMatch(error.message, /\[object /);
    return error.message;
  }
}
