// The invariant of the travel agency. Its trees and lists are well formed. Each offer has the places and bookings that
// the commits leave, is in its tree if it has any places, and is in as many lists as it has places in use. The customers
// are those that the commits leave, and only they have bookings.

import { type Agency, FREE, KINDS, type Offer, TOTAL, USED } from './agency.js';

/** What one thread's commits have done. */
export interface Journal {
  readonly offers: { readonly offer: Offer; readonly used: number; readonly total: number }[];
  readonly enrolled: number[];
  readonly dismissed: number[];
}

function offerProblem(
  agency: Agency,
  final: ArrayLike<number>,
  expected: Float64Array,
  bookings: readonly number[],
): string | undefined {
  const { itemName } = agency.layout;
  const listed = agency.layout.newItems();
  for (const key of bookings) listed[agency.recordOf(agency.offerOf(key))]++;
  for (const [kind, index] of agency.indexes.entries()) {
    const ids = index.keysIn(final);
    if (typeof ids === 'string') return `in the ${KINDS[kind]} tree, ${ids}`;
    const offered = new Set(ids);
    for (let id = 0; id < agency.size.relations; id++) {
      const record = agency.recordOf({ kind, id });
      for (const item of [record + USED, record + FREE, record + TOTAL]) {
        if (final[item] !== expected[item])
          return `${itemName(item)} is ${final[item]}, but the commits leave ${expected[item]}.`;
      }
      const name = `${KINDS[kind]} ${id}`;
      if (final[record + FREE] < 0) return `${name} is overbooked.`;
      if (final[record + USED] !== listed[record])
        return `${name} has ${final[record + USED]} places in use, and is in ${listed[record]} lists.`;
      if (offered.has(id) !== final[record + TOTAL] > 0)
        return `${name} has ${final[record + TOTAL]} places, and is ${offered.has(id) ? 'in' : 'not in'} its tree.`;
    }
  }
  return undefined;
}

function customerProblem(
  agency: Agency,
  final: ArrayLike<number>,
  journals: readonly Journal[],
  bookings: readonly number[],
): string | undefined {
  const ids = agency.customers.keysIn(final);
  if (typeof ids === 'string') return `in the customer tree, ${ids}`;
  const present = new Set(ids);
  const expected = new Int32Array(agency.size.relations).fill(1);
  for (const { enrolled, dismissed } of journals) {
    for (const customer of enrolled) expected[customer]++;
    for (const customer of dismissed) expected[customer]--;
  }
  const wrong = expected.findIndex((count, customer) => count !== Number(present.has(customer)));
  if (wrong >= 0)
    return `customer ${wrong} is ${present.has(wrong) ? 'in' : 'not in'} the tree, against the commits.`;
  const gone = bookings.map((key) => key % agency.size.customers).find((customer) => !present.has(customer));
  return gone === undefined ? undefined : `customer ${gone} is gone, but has a booking.`;
}

export function audit(
  agency: Agency,
  initial: Float64Array,
  final: ArrayLike<number>,
  journals: readonly Journal[],
): string | undefined {
  const bookings = agency.bookings.keysIn(final);
  if (typeof bookings === 'string') return `among the bookings, ${bookings}`;
  const expected = initial.slice();
  for (const { offer, used, total } of journals.flatMap(({ offers }) => offers)) {
    const record = agency.recordOf(offer);
    expected[record + USED] += used;
    expected[record + FREE] += total - used;
    expected[record + TOTAL] += total;
  }
  return (
    offerProblem(agency, final, expected, bookings) ?? customerProblem(agency, final, journals, bookings)
  );
}
