import { parseArgs } from 'node:util';
import { DEFAULT_REPEATS } from './measure.js';
import type { Group } from './suite.js';

const DEFAULT_SECONDS = 0.5;

export interface Options {
  readonly groups: readonly Group[];
  readonly seconds: number;
  readonly repeats?: number;
  readonly json: boolean;
  readonly help: boolean;
}

export function parseOptions(args: string[], groups: readonly Group[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      only: { type: 'string' },
      repeats: { type: 'string' },
      seconds: { type: 'string' },
      json: { type: 'boolean', default: false },
      help: { type: 'boolean', default: false },
    },
  });
  const seconds = Number(values.seconds ?? DEFAULT_SECONDS);
  if (!(seconds > 0 && Number.isFinite(seconds))) {
    throw new Error(`--seconds takes a positive number, not '${values.seconds}'`);
  }
  const repeats = parseRepeats(values.repeats);
  const chosen = values.only?.split(',').flatMap((name) => groupsNamed(name.trim(), groups)) ?? groups;
  return { groups: chosen, seconds, repeats, json: values.json, help: values.help };
}

export function parseRepeats(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const repeats = Number(text);
  if (repeats > 0 && Number.isInteger(repeats)) return repeats;
  throw new Error(`--repeats takes a positive whole number, not '${text}'`);
}

/** Parses this process's arguments, or ends it with the complaint and the usage. */
export function optionsOrExit<T>(parse: (args: string[]) => T, usageText: string): T {
  try {
    return parse(process.argv.slice(2));
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${usageText}`);
    process.exit(2);
  }
}

export function usage(groups: readonly Group[]): string {
  const nameWidth = Math.max(...groups.map(({ name }) => name.length));
  return [
    'Usage: npm run bench -- [options]',
    '',
    '  --only A,B    run only these groups; map stands for every map-… group and so on, threads for all but gpu',
    `  --repeats N   repeats of each case (${DEFAULT_REPEATS}, or fewer for long cases)`,
    `  --seconds S   length of each timed window (${DEFAULT_SECONDS})`,
    '  --json        print JSON, and send the tables to standard error',
    '',
    'Groups:',
    ...groups.map(({ name, title }) => `  ${name.padEnd(nameWidth)}  ${title}`),
  ].join('\n');
}

/** The group of that name, or the family whose names go on from it with a hyphen. */
function groupsNamed(name: string, groups: readonly Group[]): Group[] {
  if (name === 'threads') return groups.filter((each) => !each.name.startsWith('gpu-'));
  const named = groups.filter((each) => `${each.name}-`.startsWith(`${name}-`));
  if (named.length > 0) return named;
  throw new Error(`There is no group '${name}'. Choose from: ${groups.map((each) => each.name).join(', ')}`);
}
