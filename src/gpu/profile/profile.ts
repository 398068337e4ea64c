// From a census to the indices at which a batch's transactions get in each other's way.

import { grouped, printable, remedyTable } from '../../profiler/table.js';
import type { Region } from '../layout.js';
import type { CheckedBatch } from '../batch.js';
import type { Store } from '../store.js';
import type { BatchProfile, HotIndex } from '../types.js';
import { type Census, takeCensus } from './census.js';

const MOST_LISTED = 20;
/** An index is hot if this share of the transactions use it, or so many times more than use the average index. */
const HOT_SHARE = 0.01;
const HOT_MULTIPLE = 10;

type Uses = Pick<HotIndex, 'reads' | 'sets' | 'adds'>;

export async function profileBatches(store: Store, batches: readonly CheckedBatch[]): Promise<BatchProfile> {
  const census = await takeCensus(store, batches);
  const transactions = batches.reduce((sum, { count }) => sum + count, 0);
  const hotSpots = store.layout.regions
    .flatMap((region) => hotSpotsIn(region, census, transactions))
    .sort((a, b) => Number(a.index === null) - Number(b.index === null) || totalOf(b) - totalOf(a));
  return printable({ transactions, hotSpots }, () => textOf(transactions, hotSpots));
}

function totalOf({ reads, sets, adds }: Uses): number {
  return reads + sets + adds;
}

/** Neither reads alone nor adds alone conflict. */
function isContested(uses: Uses): boolean {
  return uses.sets > 0 ? totalOf(uses) > 1 : uses.reads > 0 && uses.adds > 0;
}

function hotSpotsIn(region: Region, { readers, setters, adders }: Census, transactions: number): HotIndex[] {
  const { base, length } = region;
  const usesOf = (index: number): Uses => ({
    reads: readers[base + index],
    sets: setters[base + index],
    adds: adders[base + index],
  });
  const rest = { reads: 0, sets: 0, adds: 0 };
  const addToRest = ({ reads, sets, adds }: Uses, sign: 1 | -1): void => {
    rest.reads += sign * reads;
    rest.sets += sign * sets;
    rest.adds += sign * adds;
  };
  const contested: number[] = [];
  for (let index = 0; index < length; index++) if (isContested(usesOf(index))) contested.push(index);
  for (const index of contested) addToRest(usesOf(index), 1);

  const least = Math.min(HOT_SHARE * transactions, (HOT_MULTIPLE * totalOf(rest)) / contested.length);
  const hot = contested
    .filter((index) => totalOf(usesOf(index)) >= least)
    .sort((a, b) => totalOf(usesOf(b)) - totalOf(usesOf(a)))
    .slice(0, MOST_LISTED);
  for (const index of hot) addToRest(usesOf(index), -1);

  const array = region.name;
  const rows: HotIndex[] = hot.map((index) => ({
    array,
    index,
    ...usesOf(index),
    remedy: remedyFor(region, usesOf(index)),
  }));
  const others = contested.length - hot.length;
  if (others === 0) return rows;
  const remedy = `spread over ${grouped(others)} ${others === 1 ? 'index' : 'indices'}: use fewer words in each transaction, or more indices`;
  return [...rows, { array, index: null, ...rest, remedy }];
}

function remedyFor({ name, type }: Region, { reads, sets, adds }: Uses): string {
  if (sets === 0 || reads > sets + adds)
    return 'read it in a readOnly transaction or a snapshot, or pass it as an argument';
  if (type === 'f32')
    return `float adds conflict: keep a total in fixed point in an integer array, or split it`;
  return `use ${name}_add, without reading it, if it is a count or a total; otherwise split it over several indices`;
}

function textOf(transactions: number, hotSpots: readonly HotIndex[]): string {
  const summary = `transactions: ${grouped(transactions)}`;
  if (hotSpots.length === 0) return `${summary}. No two of them conflict.`;
  const rows = hotSpots.map(({ array, index, reads, sets, adds, remedy }) => [
    array,
    index === null ? 'elsewhere' : `index ${index}`,
    ...[reads, sets, adds].map(grouped),
    remedy,
  ]);
  return `${summary}\n\n${remedyTable([['array', 'where', 'reads', 'sets', 'adds', 'remedy'], ...rows])}`;
}
