import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { designNamed, kernelNamed, workloadNamed } from '../../dist/lab/catalogue.js';
import { EXPERIMENTS } from '../../dist/lab/experiments/index.js';

const page = readFileSync(new URL('../../docs/systems.md', import.meta.url), 'utf8');
const namesAfter = (words) =>
  [...page.matchAll(new RegExp(`${words} ([\\w,-]+)`, 'g'))].flatMap(([, list]) => list.split(','));

test('the commands in the table of systems name things that exist', () => {
  const experimentNamed = (id) =>
    assert.ok(
      EXPERIMENTS.some((experiment) => experiment.id === id),
      id,
    );
  const finders = {
    'weft reproduce': experimentNamed,
    'weft kernel': kernelNamed,
    '--design': designNamed,
    '--workload': workloadNamed,
  };
  for (const [words, find] of Object.entries(finders)) {
    assert.ok(namesAfter(words).length > 0, words);
    for (const name of namesAfter(words)) find(name);
  }
});
