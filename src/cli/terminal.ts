// Where a command's words go. Results go to standard output; progress and errors go to standard error.

interface Stream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

const STYLES = { bold: 1, faint: 2, red: 31, green: 32, yellow: 33 } as const;

export type Style = keyof typeof STYLES;

const ESCAPE = '\x1b';
const USUAL_WIDTH = 110;
const LEAST_WIDTH = 60;

export class Terminal {
  readonly width: number;
  readonly #hasColour: boolean;
  readonly #hasProgress: boolean;
  #isShowingProgress = false;

  constructor(
    private readonly output: Stream,
    private readonly errors: Stream,
    env: Readonly<Record<string, string | undefined>>,
  ) {
    const isCapable = env.TERM !== 'dumb';
    this.#hasColour = output.isTTY === true && isCapable && !env.NO_COLOR;
    this.#hasProgress = errors.isTTY === true && isCapable;
    this.width = Math.max(LEAST_WIDTH, Math.min(output.columns || USUAL_WIDTH, USUAL_WIDTH));
  }

  paint(style: Style, text: string): string {
    return this.#hasColour ? `${ESCAPE}[${STYLES[style]}m${text}${ESCAPE}[0m` : text;
  }

  print(text: string): void {
    this.progress();
    this.output.write(`${harmless(text, this.#hasColour)}\n`);
  }

  printJson(value: unknown): void {
    this.progress();
    this.output.write(`${JSON.stringify(value, null, 2)}\n`);
  }

  complain(text: string): void {
    this.progress();
    this.errors.write(`${harmless(text, false)}\n`);
  }

  /** Overwrites the last line of a terminal, and is silent elsewhere. With no message, clears it. */
  progress(message: string = ''): void {
    if (!this.#hasProgress || (message === '' && !this.#isShowingProgress)) return;
    this.#isShowingProgress = message !== '';
    this.errors.write(`\r${ESCAPE}[K${harmless(message, false).slice(0, LEAST_WIDTH - 1)}`);
  }
}

/** A name from a user's file must not be able to command the terminal. */
function harmless(text: string, keepsStyles: boolean): string {
  const pattern = keepsStyles ? new RegExp(`(?!\\n|${ESCAPE}\\[\\d+m)\\p{Cc}`, 'gu') : /(?!\n)\p{Cc}/gu;
  return text.replace(pattern, '\uFFFD');
}
