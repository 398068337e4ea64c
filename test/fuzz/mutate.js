// Damages valid texts, so that most inputs get well into a parser.

const ODD_PIECES = [
  ...[
    '\n',
    '\r',
    '\r\n',
    '\t',
    ' ',
    '\0',
    '\x1a',
    '\u0085',
    '\u00a0',
    '\u2028',
    '\ufeff',
    '\ud800',
    '\ufffd',
    'é',
    '😀',
  ],
  ...'()[]{}<>"\'\\,;:.#=-+*/@%_|',
  ...[
    '0',
    '-0',
    '-1',
    '0.5',
    '1e9',
    '1e999',
    '1e-320',
    '4294967296',
    '9007199254740993',
    '9'.repeat(400),
    'NaN',
  ],
  ...['null', 'true', '__proto__', 'constructor', 'toString'],
];
const LONGEST_SPAN = 4;

/** Words, numbers and single marks. */
const piecesOf = (text) => text.match(/\p{L}+|\d+|[^]/gu) ?? [];

function spanOf(random, pieces) {
  const start = random.below(pieces.length);
  return pieces.slice(start, start + 1 + random.below(LONGEST_SPAN));
}

/** One of `samples`, with a few edits. */
export function mutated(random, samples) {
  const pieces = piecesOf(random.pick(samples));
  const borrowed = piecesOf(random.pick(samples));
  const kindOf = (piece = '') => /\d/.test(piece) + 2 * /\p{L}/u.test(piece);
  const edits = [
    (at) => pieces.splice(at, 1 + random.below(LONGEST_SPAN)),
    (at) => pieces.splice(at, random.below(2), random.pick(ODD_PIECES)),
    (at) => pieces.splice(at, 0, ...spanOf(random, borrowed)),
    (at) => random.chance(0.3) && pieces.splice(at),
  ];
  // Like for like keeps the grammar, and so reaches the checks of meaning.
  const swap = () => {
    const at = random.pick([...pieces.keys()].filter((index) => kindOf(pieces[index]) > 0)) ?? 0;
    const pool = random.chance(0.8) ? borrowed : ODD_PIECES;
    pieces[at] = random.pick(pool.filter((piece) => kindOf(piece) === kindOf(pieces[at]))) ?? '';
  };
  const keepsGrammar = random.chance(0.4);
  for (let count = 1 + random.below(3); count > 0; count--) {
    if (keepsGrammar) swap();
    else random.pick(edits)(random.below(pieces.length + 1));
  }
  return pieces.join('');
}

/** One of `samples`, with a part repeated to about `length`. Its numbers may count up, to make new names. */
export function pumped(random, samples, length) {
  const pieces = piecesOf(random.chance(0.5) ? random.pick(samples) : mutated(random, samples));
  const start = random.below(pieces.length);
  const end = start + 1 + random.below(random.pick([1, LONGEST_SPAN, pieces.length]));
  const part = random.chance(0.2) ? random.pick(ODD_PIECES) : pieces.slice(start, end).join('') || ' ';
  const counts = random.chance(0.3);
  let run = '';
  for (let copy = 0; run.length < length; copy++) run += counts ? part.replace(/\d+/g, copy) : part;
  return pieces.slice(0, start).join('') + run + random.pick(['', '!']) + pieces.slice(end).join('');
}
