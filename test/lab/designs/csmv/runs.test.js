import { test } from 'node:test';
import { keepsGuaranteeOnSimt } from '../../support.js';
import { csmv, VARIANTS } from './support.js';

/** Every ring wraps around, and every set outgrows its room. */
const CRAMPED = { boxVersions: 2, recordEntries: 3, readSetRoom: 1, writeSetRoom: 1 };

for (const [name, [design, settings]] of Object.entries(VARIANTS)) {
  const server = design === csmv ? { workerWarps: 3, queueBatches: 2 } : {};

  test(`${name} is opaque, with room to spare and with none`, () => {
    for (const room of [{}, CRAMPED])
      keepsGuaranteeOnSimt(design, { ...settings, ...server, ...room, threads: 10 }, { seeds: 3 });
  });
}
