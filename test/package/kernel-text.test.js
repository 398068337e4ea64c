import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { textAsBytes } from '../../dist/heap/text-as-bytes.js';
import { bytesAsText } from '../../scripts/bytes-as-text.js';
import { FIRST_SEED } from '../effort.js';

test('any bytes come back from their text, which no string literal or inline script needs to escape', () => {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const property = fc.property(fc.uint8Array({ maxLength: 600, size: 'max' }), (bytes) => {
    const spelt = bytesAsText(bytes);
    assert.deepEqual(textAsBytes(spelt), bytes);
    assert.doesNotMatch(spelt.prefixes + spelt.digits + spelt.text, /[^!-~]|["'`\\$<]/);
  });
  fc.assert(property, { seed: FIRST_SEED, numRuns: 30, examples: [[everyByte], [new Uint8Array(0)]] });
});
