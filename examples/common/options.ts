import { availableParallelism } from 'node:os';
import { InputError, quote } from '../input-error.js';

export const MAX_WORKERS = 32;
const MAX_DEFAULT_WORKERS = 8;

export const WORKERS_HELP = `threads, from 1 to ${MAX_WORKERS} (default: one for each core, up to ${MAX_DEFAULT_WORKERS})`;

/** The options of every example that starts workers, for `parseArgs`. */
export const COMMON_OPTIONS = { workers: { type: 'string' }, help: { type: 'boolean', short: 'h' } } as const;

export function parseWhole(option: string, text: string, least: number, most: number): number {
  const number = Number(text);
  if (/^\d+$/.test(text) && number >= least && number <= most) return number;
  throw new InputError(`${option} must be a whole number from ${least} to ${most}, not ${quote(text)}`);
}

export function parseWorkers(text: string | undefined): number {
  if (text === undefined) return Math.min(availableParallelism(), MAX_DEFAULT_WORKERS);
  return parseWhole('--workers', text, 1, MAX_WORKERS);
}
