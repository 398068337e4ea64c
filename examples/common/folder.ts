import { accessSync, constants, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, tryFile } from '../input-error.js';

/** npm runs scripts in the package's root, and keeps the folder where the user typed in INIT_CWD. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}

/** Makes the folder of `--out`. Call it before the work, so that a mistake here does not throw that away. */
export function prepareFolder(name: string): string {
  if (name === '') throw new InputError('--out needs the name of a folder');
  const folder = userPath(name);
  tryFile(`write to the folder ${folder}`, () => {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  });
  return folder;
}
