import type { Option, Options, Settings } from '../lab/options.js';
import { definitions } from './layout.js';
import type { Terminal } from './terminal.js';

export function optionsText(options: Options, defaults: Settings, terminal: Terminal): string {
  const rows = Object.entries(options).map(
    ([name, option]) => [`  ${name}=${defaults[name] ?? option.default}`, helpOf(option)] as const,
  );
  return definitions(rows, terminal.width);
}

function helpOf({ help = '', choices, paper }: Option): string {
  return [help, choices && `[${choices.join(' | ')}]`, paper !== undefined && `(${paper} with size=paper)`]
    .filter(Boolean)
    .join(' ');
}
