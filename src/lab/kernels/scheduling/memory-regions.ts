// The compiler's pass that groups a kernel's global loads into memory regions (section 4.4 of the dissertation).

import { type Instruction, registersRead } from './assembler.js';

/**
 * Each region is the places of its loads in the table. Neighbouring loads join if there is too little to do, both
 * between each and its first use and between the one's use and the other, to hide a load: less than the latency over
 * the core's warps. Distances are in instructions, since a core issues one a cycle.
 */
export function memoryRegions(
  table: readonly Instruction[],
  latency: number,
  activeWarps: number,
): number[][] {
  const threshold = latency / activeWarps;
  const firstUses = new Array<number>(table.length).fill(Infinity);
  table.forEach((instruction, at) => {
    for (const writer of registersRead(instruction)) firstUses[writer] = Math.min(firstUses[writer], at);
  });
  const isUsedSoon = (load: number): boolean => firstUses[load] - load < threshold;
  const joins = (previous: number, load: number): boolean =>
    isUsedSoon(previous) && isUsedSoon(load) && load - firstUses[previous] < threshold;

  const regions: number[][] = [];
  table.forEach(({ kind }, at) => {
    if (kind !== 'load-global') return;
    const region = regions.at(-1);
    if (region !== undefined && joins(region[region.length - 1], at)) region.push(at);
    else regions.push([at]);
  });
  return regions;
}
