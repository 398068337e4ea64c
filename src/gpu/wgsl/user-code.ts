// Checks the WGSL that a user wrote, and makes it safe to run on after a fault.

import { WeftError, type WeftErrorCode } from '../../errors.js';
import { PREFIX } from './library.js';
import {
  declaredNames,
  findInDeclaration,
  insertAll,
  LINE_BREAK,
  lineAt,
  OPEN_COMMENT,
  type Token,
  tokenize,
} from './tokens.js';

export const LOOPS = new Set(['for', 'loop', 'while']);
const LONGEST_QUOTED_LINE = 160;
/** Each loop's guard repeats its function's return type. */
const MOST_REPEATED_CHARACTERS = 2 ** 20;

export class UserCode {
  readonly tokens: readonly Token[];

  /** Refuses code that could reach outside its place in the shader. */
  constructor(
    readonly part: 'body' | 'functions',
    readonly text: string,
  ) {
    this.tokens = tokenize(text);
    const open: Token[] = [];
    for (const token of this.tokens) {
      if (token.text === '{') open.push(token);
      if (token.text === '}' && !open.pop()) throw this.errorAt(token, "this '}' closes nothing");
      if (token.text === OPEN_COMMENT) throw this.errorAt(token, 'this comment never ends');
      if (token.text.startsWith(PREFIX))
        throw this.errorAt(token, `names that start with ${PREFIX} are reserved`);
    }
    if (open.length > 0) throw this.errorAt(open[open.length - 1], "this '{' is never closed");
    if (text.includes('\0'))
      throw this.errorOnLine(lineAt(text, text.indexOf('\0')), 'WGSL allows no null character');
  }

  errorAt({ start }: Token, cause: string, code?: WeftErrorCode): WeftError {
    return this.errorOnLine(lineAt(this.text, start), cause, code);
  }

  /** A line past the end stands for the last one. */
  errorOnLine(line: number, cause: string, code: WeftErrorCode = 'BAD_WGSL'): WeftError {
    const lines = this.text.split(LINE_BREAK);
    const shown = Math.min(line, lines.length);
    const quoted = lines[shown - 1].trim().slice(0, LONGEST_QUOTED_LINE);
    return new WeftError(code, `In line ${shown} of the ${this.part}: ${cause}\n    ${quoted}`);
  }

  /** Each declaration at module scope, with all its tokens. */
  declarations(): Map<string, Token[]> {
    const declarations = new Map<string, Token[]>();
    const names = new Set(declaredNames(this.tokens));
    let current: Token[] = [];
    for (const token of this.tokens) {
      if (names.has(token)) declarations.set(token.text, (current = []));
      current.push(token);
    }
    return declarations;
  }

  /**
   * Statements that give the variables at module scope their first values. One invocation may run many
   * transactions, and none may see what another left. For that reason a variable must also be private.
   */
  resets(): string[] {
    return this.tokens.flatMap((token, index) => {
      if (token.depth !== 0 || token.text !== 'var') return [];
      const [, space, , name] = this.tokens.slice(index + 1, index + 5);
      if (space?.text !== 'private') {
        throw this.errorAt(
          token,
          'only var<private> may stand outside a function. Keep shared data in arrays or inputs',
        );
      }
      const end = findInDeclaration(this.tokens, index, ';');
      const rest = this.tokens.slice(index, Math.max(end, 0));
      const mark = rest.find(({ text }) => text === '=') ?? rest.find(({ text }) => text === ':');
      // What is malformed is left for the compiler to explain.
      if (!mark || !name || rest.some(({ text }) => text === '{')) return [];
      const value = this.text.slice(mark.start + 1, this.tokens[end].start);
      return [`${name.text} = ${value}${mark.text === ':' ? '()' : ''};`];
    });
  }

  /**
   * The text, with every loop counting its turns, and leaving its function once the transaction has a fault. WGSL cannot throw, and a
   * loop that goes on with made-up values might never end. Lines keep their numbers.
   */
  withLoopGuards(bodyType: string): string {
    const guards: [number, string][] = [];
    let returnType = bodyType;
    let arrowEnd: number | null = null;
    let loopOpens = false;
    let repeated = 0;
    /** The depth of the `continuing` block that the token is in, where `return` is not allowed. */
    let continuing = Infinity;
    for (const { text, start, depth } of this.tokens) {
      if (text === '}') arrowEnd = null;
      if (text === 'fn') returnType = '';
      else if (text === '->') arrowEnd = start + text.length;
      else if (text === 'continuing') continuing = Math.min(continuing, depth);
      else if (text === '}' && depth === continuing) continuing = Infinity;
      else if (LOOPS.has(text)) loopOpens = true;
      else if (text === '{') {
        if (arrowEnd !== null) returnType = this.#textBetween(arrowEnd, start);
        if (loopOpens && (repeated += returnType.length) > MOST_REPEATED_CHARACTERS) {
          const cause = 'there are too many loops for so long a return type. Give the type an alias';
          throw this.errorOnLine(lineAt(this.text, start), cause, 'TOO_LARGE');
        }
        const exit = depth > continuing ? 'break' : `return ${returnType && `${returnType}()`}`;
        if (loopOpens) guards.push([start + 1, ` ${PREFIX}turns++; if (${PREFIX}fault != 0u) { ${exit}; } `]);
        arrowEnd = null;
        loopOpens = false;
      }
    }
    return insertAll(this.text, guards);
  }

  /** On one line, with no comments. Tokens that were apart stay so, or `- -` would become `--`. */
  #textBetween(start: number, end: number): string {
    const tokens = tokenize(this.text.slice(start, end));
    const ends = tokens.map((token) => token.start + token.text.length);
    return tokens.map((token, at) => (at > 0 && token.start > ends[at - 1] ? ' ' : '') + token.text).join('');
  }
}

/** The names that a body uses, itself or through the functions that it calls, each with one place of use. */
export function namesReached(body: UserCode, functions: UserCode): Map<string, [UserCode, Token]> {
  const declarations = functions.declarations();
  const reached = new Map<string, [UserCode, Token]>();
  const visit = (code: UserCode, tokens: readonly Token[]): void => {
    for (const token of tokens) if (!reached.has(token.text)) reached.set(token.text, [code, token]);
  };
  visit(body, body.tokens);
  // A map's iterator also yields what is added on the way.
  for (const name of reached.keys()) visit(functions, declarations.get(name) ?? []);
  return reached;
}
