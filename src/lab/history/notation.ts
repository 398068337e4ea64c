// Schedules in the notation `r1x w2x c1 a2`, also written `r1(x)` or `r1[x]`.

import { describe, WeftError } from '../../errors.js';
import { refuseCount, refuseLine } from './bad-history.js';

export interface ScheduleEvent {
  readonly kind: 'read' | 'write' | 'commit' | 'abort';
  readonly tx: number;
  /** Empty for a commit or an abort. */
  readonly item: string;
  /** From `c1@locked`: the commit stops at the design's mark of that name, until a later `c1`. */
  readonly until?: string;
  readonly text: string;
}

const KINDS = { r: 'read', w: 'write', c: 'commit', a: 'abort' } as const;
const EVENT =
  /^(?:([rw])(\d{1,9})(?:([a-z]\w*)|\( *(\w+) *\)|\[ *(\w+) *\])|(c)(\d{1,9})(?:@([\w-]{1,200}))?|(a)(\d{1,9}))$/i;
/** A closing bracket ends a step, so `r1(x)w2(x)` is two. */
const WORD = /[^\s,;([]+(?:[([][^()[\]]{0,200}[)\]])?|[^\s,;]+/g;
/** A semicolon also parts steps. It starts a comment at the start of a line, or after a blank if no step follows. */
const COMMENT = /#|\/\/|^\s*;|\s;(?!\s*[rwca]\d)/i;
const MOST_STEPS = 4_000_000;

type Refuse = (step: number, word: string, line: number, cause: string) => never;

export function parseSchedule(text: string): ScheduleEvent[] {
  return parse(text, true, (step, word, _line, cause) => {
    throw new WeftError('BAD_ARGUMENT', `Step ${step} of the schedule, ${describe(word)}, ${cause}.`);
  });
}

/** A schedule that is checked as it stands, with no design to play it. */
export function parseScheduleFile(text: string): ScheduleEvent[] {
  return parse(text, false, (step, word, line, cause) =>
    refuseLine(line, `step ${step}, ${describe(word)}, ${cause}`),
  );
}

function* wordsOf(text: string): Generator<[word: string, line: number]> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const lineBreak = text.indexOf('\n', start);
    const whole = text.slice(start, lineBreak < 0 ? undefined : lineBreak);
    start += whole.length + 1;
    if (whole === '') continue;
    for (const [word] of whole.slice(0, COMMENT.exec(whole)?.index).matchAll(WORD)) yield [word, line];
  }
}

function parse(text: string, hasMarks: boolean, refuseStep: Refuse): ScheduleEvent[] {
  const events: ScheduleEvent[] = [];
  const ended = new Map<number, ScheduleEvent>();
  for (const [word, line] of wordsOf(text)) {
    if (events.length === MOST_STEPS) refuseCount(line, MOST_STEPS, 'steps');
    const refuse = (cause: string): never => refuseStep(events.length + 1, word, line, cause);
    const [letter, number, rest] = (EVENT.exec(word) ?? refuse('is none of r1x, w1x, c1 and a1'))
      .slice(1)
      .filter((part) => part !== undefined);
    const kind = KINDS[letter.toLowerCase() as keyof typeof KINDS];
    const isAccess = kind === 'read' || kind === 'write';
    const event = {
      kind,
      tx: Number(number),
      item: isAccess ? rest : '',
      until: isAccess ? undefined : rest,
      text: word,
    };
    if (event.until !== undefined && !hasMarks) refuse('stops at a mark, which only a design has');
    const ending = ended.get(event.tx);
    if (ending !== undefined && !(ending.until !== undefined && kind === 'commit'))
      refuse(`comes after ${ending.text}`);
    if (!isAccess) ended.set(event.tx, event);
    events.push(event);
  }
  return events;
}
