// The CSV that runs add their counters to, for weft power.

import { appendFileSync, existsSync, statSync } from 'node:fs';
import { type CountedRun, CSV_HEADER, csvRowOf } from '../power/counters.js';
import { refuse } from './command.js';
import { checkWritable, readTextFile, tryFile } from './files.js';
import type { Terminal } from './terminal.js';

const MOST_MIB = 16;

export const COUNTERS_FLAG = {
  value: 'FILE',
  help: 'Adds a row for each run on the SIMT machine to a CSV for weft power',
} as const;

export class CounterFile {
  /** What must go before the first new row. */
  readonly #lead: string;

  /** Refuses, before anything has run, a file in which the new rows would be misread. */
  constructor(private readonly path: string) {
    checkWritable(path);
    const hasText = existsSync(path) && statSync(path).size > 0;
    const text = hasText ? readTextFile(path, MOST_MIB) : '';
    const isUtf8 = hasText && statSync(path).size - Buffer.byteLength(text) <= Buffer.byteLength('\uFEFF');
    if (hasText && (!isUtf8 || text.split(/\r?\n/, 1)[0] !== CSV_HEADER))
      refuse(
        `${path} is not as --counters writes it, in UTF-8 with commas and its own header. Name a new file.`,
      );
    this.#lead = hasText ? (text.endsWith('\n') ? '' : '\n') : `${CSV_HEADER}\n`;
  }

  append(runs: readonly (CountedRun & { readonly valid: boolean })[], terminal: Terminal): void {
    for (const { name } of runs.filter(({ valid }) => !valid))
      terminal.complain(`${this.path}: ${name} is invalid, and gets no row.`);
    const rows = runs.filter(({ valid }) => valid).map((run) => `${csvRowOf(run)}\n`);
    tryFile(`write ${this.path}`, () => appendFileSync(this.path, this.#lead + rows.join('')));
  }
}
