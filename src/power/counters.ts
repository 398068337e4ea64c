// The SIMT machine's counters under the names of Table 3-1 of Jianmin Chen, "Multithread Scheduling, Synchronization and
// Power Analysis on General-Purpose Graphics Processing Unit".

/** Null where the machine has nothing to count. Such a cell is left empty, since 0 would be a claim. */
const SOURCES: Readonly<Record<string, string | null>> = {
  ShMInst: 'scratchpadAccesses',
  PMInst: null,
  LMInst: 'issued.private',
  GMInst: 'issued.global',
  'TMInst.hit': null,
  'TMInst.miss': null,
  'CMInst.hit': 'l1Hits',
  'CMInst.miss': 'l1Misses',
  Register: null,
  'S.FP': null,
  'D.FP': null,
  INT: null,
  ALU: 'issued.arithmetic',
  SFU: null,
  Atomic: 'issued.atomic',
  Barrier: 'issued.barrier',
  'M.Barrier': 'issued.fence',
  Branch: 'issued.branch',
  UncoalesMem: 'uncoalescedAccesses',
  'D.Branch': 'divergences',
  BankConf: 'bankConflicts',
  Occupancy: 'warpOccupancy',
};

/** Few enough that a spreadsheet saves what it was given, and no exponent is needed. */
const DECIMALS = 6;

export interface CountedRun {
  readonly name: string;
  readonly cycles?: number;
  readonly counters: Readonly<Record<string, number>>;
}

export const CSV_HEADER = ['kernel', ...Object.keys(SOURCES), 'cycles', 'watts'].join(',');

/** Its watts are left for the user to measure. */
export function csvRowOf({ name, cycles, counters }: CountedRun): string {
  const cells = Object.values(SOURCES).map((source) =>
    source === null ? '' : Number(counters[source].toFixed(DECIMALS)),
  );
  return [`"${name.replaceAll('"', '""')}"`, ...cells, cycles, ''].join(',');
}
