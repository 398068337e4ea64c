// Picks the subcommand, and turns what goes wrong into a message and an exit code.

import { createRequire } from 'node:module';
import { describe, WeftError } from '../errors.js';
import { type Command, Exit, runCommand } from './command.js';
import { banks } from './commands/banks.js';
import { check } from './commands/check.js';
import { designs } from './commands/designs.js';
import { kernel } from './commands/kernel.js';
import { power } from './commands/power.js';
import { reproduce } from './commands/reproduce.js';
import { schedule } from './commands/schedule.js';
import { simulate } from './commands/simulate.js';
import { definitions } from './layout.js';
import type { Terminal } from './terminal.js';

const COMMANDS: readonly Command[] = [designs, schedule, check, simulate, kernel, reproduce, banks, power];

export async function main([name = '--help', ...args]: readonly string[], terminal: Terminal): Promise<Exit> {
  if (name === 'help') return main([...args.slice(0, 1), '--help'], terminal);
  const command = COMMANDS.find((each) => each.name === name);
  try {
    if (command !== undefined) return await runCommand(command, args, terminal);
    terminal.print(answerTo(name, terminal.width));
    return Exit.Success;
  } catch (error) {
    const speaker = command === undefined ? 'weft' : `weft ${name}`;
    const isInput = error instanceof WeftError;
    terminal.complain(
      `${speaker}: ${isInput ? error.message : `a fault in Weft itself: ${(error as Error)?.stack ?? error}`}`,
    );
    return isInput ? Exit.BadInput : Exit.Fault;
  } finally {
    terminal.progress();
  }
}

function answerTo(word: string, width: number): string {
  if (word === '--version') return createRequire(import.meta.url)('../../package.json').version;
  if (word !== '--help' && word !== '-h') {
    const names = COMMANDS.map(({ name }) => name).join(', ');
    throw new WeftError('BAD_ARGUMENT', `There is no command ${describe(word)}. There are: ${names}.`);
  }
  return [
    'Usage: weft COMMAND [options]',
    'Plays, checks and compares designs of transactional memory on a simulated machine.',
    definitions(
      COMMANDS.map(({ name, summary }) => [name, summary]),
      width,
    ),
    "Each takes --json and --help. To begin: weft schedule 'r1x r2y w1y w2x c1 c2'",
  ].join('\n\n');
}
