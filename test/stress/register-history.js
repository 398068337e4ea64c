// Turns the diaries of roles/diarists.js into a history for the lab's checker.

/** The model that each isolation keeps. */
export const GUARANTEES = { serializable: 'opacity', snapshot: 'snapshot-isolation' };

/** An attempt's last entry counts. A write of unknown fate is put in order only if another attempt saw it. */
export function registerHistory(entries) {
  const transactions = [...new Map(entries.map((entry) => [entry.id, entry])).values()];
  const seen = new Set();
  for (const { accesses } of transactions) {
    const own = new Set(accesses.filter(({ kind }) => kind === 'write').map(({ version }) => version));
    for (const { version } of accesses) if (!own.has(version)) seen.add(version);
  }
  const orders = new Map();
  for (const { status, accesses } of transactions) {
    const writes = accesses.filter(({ kind }) => kind === 'write');
    if (status !== 'committed' && !writes.some(({ version }) => seen.has(version))) continue;
    for (const { item, version } of writes)
      (orders.get(item) ?? orders.set(item, []).get(item)).push(version);
  }
  const versionOrders = [...orders].map(([item, versions]) => ({
    item,
    versions: versions.sort((a, b) => a - b),
  }));
  return { transactions, versionOrders };
}
