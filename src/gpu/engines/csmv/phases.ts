// How each variant commits update transactions.

import type { Phase } from '../engine.js';
import batchServer from './batch-server.wgsl.js';
import clientCommit from './client-commit.wgsl.js';
import crewPrevalidate from './crew-prevalidate.wgsl.js';
import crewServer from './crew-server.wgsl.js';
import crew from './crew.wgsl.js';
import footprint from './footprint.wgsl.js';
import type { Variant } from './options.js';
import plainServer from './plain-server.wgsl.js';
import prevalidate from './prevalidate.wgsl.js';
import record from './record.wgsl.js';
import rings from './rings.wgsl.js';
import rivals from './rivals.wgsl.js';
import serverlessCommit from './serverless-commit.wgsl.js';
import sharedRecord from './shared-record.wgsl.js';
import shares from './shares.wgsl.js';
import table from './table.wgsl.js';
import validateApart from './validate-apart.wgsl.js';
import validateTogether from './validate-together.wgsl.js';
import warps from './warps.wgsl.js';
import writeBack from './write-back.wgsl.js';

const COMMITTING = [table, rings, footprint, writeBack];

function server(...files: string[]): Phase {
  return { files: [warps, record, ...files], entryPoint: 'serve', over: 'one workgroup' };
}

/** Only collaborative validation can do without barriers: in the other servers every worker reads the whole record. */
export function commitPhases(variant: Variant, votes: boolean): Phase[] {
  const inBatches = (...serverFiles: string[]): Phase[] => [
    {
      files: [footprint, warps, rivals, ...(votes ? [crew, crewPrevalidate] : [prevalidate])],
      entryPoint: 'prevalidate',
      over: 'slots',
    },
    server(table, footprint, ...serverFiles),
    { files: [...COMMITTING, warps, clientCommit], entryPoint: 'commit', over: 'slots' },
  ];
  switch (variant) {
    case 'full':
      return votes
        ? inBatches(shares, crew, crewServer)
        : inBatches(shares, sharedRecord, validateTogether, batchServer);
    case 'noCV':
      return inBatches(sharedRecord, validateApart, batchServer);
    case 'onlyCS':
      return [server(...COMMITTING, sharedRecord, plainServer)];
    case 'jvstm-gpu':
      return [{ files: [...COMMITTING, serverlessCommit], entryPoint: 'commit', over: 'slots' }];
  }
}
