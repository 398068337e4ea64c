// JVSTM-GPU, from Nunes, "Debunking the CPU+GPU Processing with Transactional Memory" (2021), section 3.2: the direct
// port of JVSTM that CSMV sets out to improve on. It gives opacity.
//
// It has CSMV's rings and snapshots, but no server: each thread commits for itself, against a record in global memory.
// It departs from the thesis as CSMV does in its sets and entries, and has the clock mark the end of a write-back.

import type { Simt } from '../../machine/simt/simt.js';
import { defineDesign } from '../../run/design.js';
import { CSMV_PAPER, STORE_OPTIONS } from './options.js';
import { CommitRecord } from './record.js';
import { SingleCommit } from './single-commit.js';
import { Store } from './store.js';

export const jvstmGpu = defineDesign<typeof STORE_OPTIONS, Simt>({
  id: 'jvstm-gpu',
  summary: 'Rings of versions, and a record of commits in global memory that each thread validates against',
  paper: CSMV_PAPER,
  machine: 'simt',
  guarantee: 'opacity',
  options: STORE_OPTIONS,
  create(context) {
    const store = new Store(context, new CommitRecord(context.machine, context.options));
    const single = new SingleCommit(store);
    return (lane) => store.protocolOf(lane, single.commit.bind(single));
  },
});
