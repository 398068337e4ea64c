// How the grid is cut into tiles, and which block gets which tile.

import type { Random } from '../../random.js';

export interface Tiling {
  readonly tileWidth: number;
  readonly tileHeight: number;
  readonly tilesAcross: number;
  readonly tilesDown: number;
}

/** A cell, or a tile among the tiles. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A cell on a tile's edge, and the cell of the halo beside it. Both count from the tile's first cell. */
interface Link {
  readonly edge: Point;
  readonly halo: Point;
}

export type Placement = 'stripe' | 'square' | 'random';

/** Row by row. */
export function pointsOf(width: number, height: number): Point[] {
  return Array.from({ length: width * height }, (_, at) => ({ x: at % width, y: Math.floor(at / width) }));
}

/** Side by side: top, bottom, left, right. */
export function linksOf({ tileWidth, tileHeight }: Tiling): Link[] {
  const row = (y: number, outward: number): Link[] =>
    pointsOf(tileWidth, 1).map(({ x }) => ({ edge: { x, y }, halo: { x, y: y + outward } }));
  const column = (x: number, outward: number): Link[] =>
    pointsOf(1, tileHeight).map(({ y }) => ({ edge: { x, y }, halo: { x: x + outward, y } }));
  return [...row(0, -1), ...row(tileHeight - 1, 1), ...column(0, -1), ...column(tileWidth - 1, 1)];
}

/** The tile of each block. Blocks start in the order of their numbers, `resident` at a time. */
export function place(tiling: Tiling, placement: Placement, resident: number, random: Random): Point[] {
  const tiles = pointsOf(tiling.tilesAcross, tiling.tilesDown);
  if (placement === 'stripe') return tiles;
  let across = Math.floor(Math.sqrt(resident));
  while (resident % across !== 0) across--;
  const groupOf = ({ x, y }: Point): number =>
    Math.floor(y / (resident / across)) * tiling.tilesAcross + Math.floor(x / across);
  return tiles
    .map((tile) => ({ tile, key: placement === 'square' ? groupOf(tile) : random.word() }))
    .sort((a, b) => a.key - b.key)
    .map(({ tile }) => tile);
}

/** The pairs of neighbouring cells whose blocks do not start together, and so have nothing new to exchange. */
export function splitPairs(tiling: Tiling, tiles: readonly Point[], resident: number): number {
  const groups = new Map(tiles.map(({ x, y }, block) => [`${x},${y}`, Math.floor(block / resident)]));
  let pairs = 0;
  for (const { x, y } of tiles) {
    const group = groups.get(`${x},${y}`);
    if ((groups.get(`${x + 1},${y}`) ?? group) !== group) pairs += tiling.tileHeight;
    if ((groups.get(`${x},${y + 1}`) ?? group) !== group) pairs += tiling.tileWidth;
  }
  return pairs;
}
