import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pack, unpack } from '../../dist/values/values.js';
import { forSeeds, upTo } from '../collections/support.js';
import { assertKept, store } from '../values/support.js';
import { guarded } from './fuzz.js';

const cycle = { holes: new Array(2) };
cycle.self = cycle;
const VALUES = [
  cycle,
  { whole: 1, text: 'text', flag: true },
  new Array(128).fill(1),
  { whole: 1, text: 'text', list: [1.5, null, { flag: true }] },
  new Map([[1n, new Set(['\ud800', new Date(0)])]]),
  [new Float64Array(2), 2n ** 80n, -0, Object.create(null)],
  '€'.repeat(50),
  -(2n ** 70n),
];
/** In MessagePack these announce a length of 32 bits, or an extension. */
const TELLING_BYTES = [0xc6, 0xc9, 0xd4, 0xdb, 0xdd, 0xdf, 0x72, 0x7f, 0xff];
const INPUTS_FOR_A_SEED = 500;

function decodesDamaged(random) {
  const value = random.pick(VALUES);
  const [bytes, start, end] = store(pack(value));
  for (let count = 1 + random.below(3); count > 0; count--)
    bytes.u8[start + random.below(end - start)] = random.chance(0.5)
      ? random.pick(TELLING_BYTES)
      : random.below(256);
  try {
    unpack(bytes, start, end);
    return true;
  } catch (error) {
    assert.ok(error instanceof Error);
    return false;
  } finally {
    assertKept(value);
  }
}

test('damaged bytes give a value or an error, and do not upset the next value', (t) => {
  forSeeds(t, 2, (random) => {
    const outcomes = guarded(() => upTo(INPUTS_FOR_A_SEED).map(() => decodesDamaged(random)));
    assert.equal(new Set(outcomes).size, 2);
  });
});

test('a tree or a leaf that claims more bytes than its value has is refused', () => {
  const packed = () => store(pack([new Uint8Array(8)]));
  const [[longTree, start, end], [longLeaf]] = [packed(), packed()];
  longTree.view.setUint32(start + 1, 2 ** 31 - 1, true);
  assert.throws(() => unpack(longTree, start, end), { code: 'BAD_VALUE' });
  assert.throws(() => unpack(longLeaf, start, end - 1), { code: 'BAD_VALUE' });
});
