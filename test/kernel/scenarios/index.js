import * as memory from './memory.js';
import * as objects from './objects.js';
import * as quickCommits from './quick-commits.js';
import * as snapshots from './snapshots.js';
import * as stalls from './stalls.js';
import * as tables from './tables.js';
import * as transactions from './transactions.js';
import * as waiting from './waiting.js';

export const scenarios = {
  ...transactions,
  ...snapshots,
  ...memory,
  ...stalls,
  ...objects,
  ...waiting,
  ...quickCommits,
  ...tables,
};
