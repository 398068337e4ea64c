// Just enough of WGSL's grammar to tell names and braces from comments.

export interface Token {
  readonly text: string;
  readonly start: number;
  /** How many braces are open around it. A brace counts as outside its own pair. */
  readonly depth: number;
}

/** Stands for a block comment that never ends, and is then the last token. */
export const OPEN_COMMENT = '/*';

export const LINE_BREAK = /\r\n|[\n\v\f\r\u0085\u2028\u2029]/;

const TOKEN = /\/\/[^\n\v\f\r\u0085\u2028\u2029]*|\/\*|->|\p{XID_Continue}+|\S/gu;
const NAME = /^[_\p{XID_Start}]/u;
const COMMENT_MARK = /\/\*|\*\//g;
const DECLARATIONS = new Set(['alias', 'const', 'fn', 'override', 'struct', 'var']);

export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(source); match; match = TOKEN.exec(source)) {
    const [text] = match;
    if (text.startsWith('//')) continue;
    if (text === OPEN_COMMENT) {
      const end = endOfComment(source, match.index);
      if (end === null) return [...tokens, { text, start: match.index, depth }];
      TOKEN.lastIndex = end;
      continue;
    }
    if (text === '}') depth--;
    tokens.push({ text, start: match.index, depth });
    if (text === '{') depth++;
  }
  return tokens;
}

/** Block comments nest. */
function endOfComment(source: string, start: number): number | null {
  let open = 0;
  COMMENT_MARK.lastIndex = start;
  for (let mark = COMMENT_MARK.exec(source); mark; mark = COMMENT_MARK.exec(source)) {
    open += mark[0] === OPEN_COMMENT ? 1 : -1;
    if (open === 0) return COMMENT_MARK.lastIndex;
  }
  return null;
}

/** The tokens that name something at module scope. */
export function declaredNames(tokens: readonly Token[]): Token[] {
  return tokens.flatMap(({ text, depth }, index) => {
    if (depth !== 0 || !DECLARATIONS.has(text)) return [];
    const name = tokens[index + 1]?.text === '<' ? findInDeclaration(tokens, index, '>') + 1 : index + 1;
    return name > index && name < tokens.length && NAME.test(tokens[name].text) ? [tokens[name]] : [];
  });
}

/** The index of `text` in the declaration that begins at `start`, or -1. The next one ends the search, to keep it short. */
export function findInDeclaration(tokens: readonly Token[], start: number, text: string): number {
  for (let at = start + 1; at < tokens.length && !DECLARATIONS.has(tokens[at].text); at++) {
    if (tokens[at].text === text) return at;
  }
  return -1;
}

/** Inserts each text at its position. The positions must rise. */
export function insertAll(
  source: string,
  insertions: readonly (readonly [position: number, text: string])[],
): string {
  let result = '';
  let copied = 0;
  for (const [position, text] of insertions) {
    result += source.slice(copied, position) + text;
    copied = position;
  }
  return result + source.slice(copied);
}

/** Counted from 1, as editors do. */
export function lineAt(source: string, position: number): number {
  return source.slice(0, position).split(LINE_BREAK).length;
}
