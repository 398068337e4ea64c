// Red-black Gauss-Seidel, in two ways. A workgroup has one tile, and a computing invocation two of its pixels.
//
// `sweep` is synchronous: a dispatch updates the pixels of one colour, in storage.
//
// `relax` is asynchronous: the tile stays in workgroup memory for STEPS iterations, and trades edges with whichever of
// its neighbours happen to be running. Nobody waits, so it needs no promise of progress. Only a tile's own workgroup
// writes its pixels, and each channel is one atomic word with equations of its own, so a halo that is old or half new
// slows convergence and does no other harm.

import { PIXEL_WORDS } from './problem.js';

/** With 32 communicating invocations that makes 256, the default limit. Both are even. */
export const TILE_WIDTH = 28;
export const TILE_HEIGHT = 16;

export const SHADER = /* wgsl */ `
  override STEPS = 1u;
  /** Iterations between exchanges, or 0 for none. */
  override EXCHANGE_STEPS = 0u;
  /** What a dispatch of sweep updates. */
  override COLOUR = 0;
  override WIDTH: i32;
  override HEIGHT: i32;

  const TILE = vec2i(${TILE_WIDTH}, ${TILE_HEIGHT});
  const COMPUTING = TILE.x * TILE.y / 2;
  const COMMUNICATING = 32;
  const HALO = 2 * (TILE.x + TILE.y);
  const RIGHT = vec2i(1, 0);
  const DOWN = vec2i(0, 1);

  @group(0) @binding(0) var<storage, read_write> values: array<array<atomic<u32>, ${PIXEL_WORDS}>>;
  @group(0) @binding(1) var<storage> guidance: array<vec4f>;
  /** The first pixel of each workgroup's tile. */
  @group(0) @binding(2) var<storage> origins: array<vec2i>;

  var<workgroup> tile: array<vec3f, (TILE.x + 2) * (TILE.y + 2)>;

  /** What lies past the picture's border stands for the border, which is never pasted. */
  fn index_of(pixel: vec2i) -> i32 {
    return clamp(pixel.y, 0, HEIGHT - 1) * WIDTH + clamp(pixel.x, 0, WIDTH - 1);
  }

  fn fetch(pixel: vec2i) -> vec3f {
    let words = &values[index_of(pixel)];
    return bitcast<vec3f>(vec3u(atomicLoad(&(*words)[0]), atomicLoad(&(*words)[1]), atomicLoad(&(*words)[2])));
  }

  fn publish(pixel: vec2i, value: vec3f) {
    if (guidance[index_of(pixel)].w == 0) { return; }
    let words = &values[index_of(pixel)];
    let bits = bitcast<vec3u>(value);
    atomicStore(&(*words)[0], bits.r);
    atomicStore(&(*words)[1], bits.g);
    atomicStore(&(*words)[2], bits.b);
  }

  /** Differences are small, so their sum keeps digits that a sum of colours would lose. */
  fn relaxed(own: vec3f, a: vec3f, b: vec3f, c: vec3f, d: vec3f, guide: vec4f) -> vec3f {
    return own + guide.w * 0.25 * ((a - own) + (b - own) + (c - own) + (d - own) - guide.rgb);
  }

  /** An invocation's pixel of one colour, counted from its tile's first. */
  fn cell_of(rank: i32, colour: i32) -> vec2i {
    let y = rank / (TILE.x / 2);
    return vec2i(2 * (rank % (TILE.x / 2)) + ((y + colour) & 1), y);
  }

  /** The halo's pixels of one colour, side after side. */
  fn halo_of(index: i32, colour: i32) -> vec2i {
    if (index < TILE.x) {
      let y = select(-1, TILE.y, index >= TILE.x / 2);
      return vec2i(2 * (index % (TILE.x / 2)) + ((y + colour) & 1), y);
    }
    let x = select(-1, TILE.x, index - TILE.x >= TILE.y / 2);
    return vec2i(x, 2 * ((index - TILE.x) % (TILE.y / 2)) + ((x + colour) & 1));
  }

  fn slot_of(cell: vec2i) -> i32 {
    return (cell.y + 1) * (TILE.x + 2) + cell.x + 1;
  }

  @compute @workgroup_size(COMPUTING)
  fn sweep(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) rank: u32) {
    let at = origins[group.x] + cell_of(i32(rank), COLOUR);
    let guide = guidance[index_of(at)];
    publish(at, relaxed(fetch(at), fetch(at - RIGHT), fetch(at + RIGHT), fetch(at - DOWN), fetch(at + DOWN), guide));
  }

  fn update(cell: vec2i, guide: vec4f) {
    let at = slot_of(cell);
    tile[at] = relaxed(tile[at], tile[at - 1], tile[at + 1], tile[at - (TILE.x + 2)], tile[at + (TILE.x + 2)], guide);
  }

  /**
   * Runs while the others update this colour, and does not race with them: it writes the halo of this colour, which
   * they do not read, and reads the edge of the other colour, which they do not write.
   */
  fn exchange(origin: vec2i, rank: i32, colour: i32) {
    for (var index = rank - COMPUTING; index < HALO / 2; index += COMMUNICATING) {
      let halo = halo_of(index, colour);
      let edge = clamp(halo, vec2i(0), TILE - 1);
      publish(origin + edge, tile[slot_of(edge)]);
      tile[slot_of(halo)] = fetch(origin + halo);
    }
  }

  @compute @workgroup_size(COMPUTING + COMMUNICATING)
  fn relax(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) index: u32) {
    let origin = origins[group.x];
    let rank = i32(index);
    let computes = rank < COMPUTING;
    let red = cell_of(rank, 0);
    let black = cell_of(rank, 1);
    let red_guide = guidance[index_of(origin + red)];
    let black_guide = guidance[index_of(origin + black)];
    if (computes) {
      tile[slot_of(red)] = fetch(origin + red);
      tile[slot_of(black)] = fetch(origin + black);
    }
    if (rank < HALO) {
      let halo = halo_of(rank / 2, rank % 2);
      tile[slot_of(halo)] = fetch(origin + halo);
    }
    workgroupBarrier();

    for (var step = 1u; step <= STEPS; step++) {
      let exchanges = EXCHANGE_STEPS != 0 && step % max(EXCHANGE_STEPS, 1) == 0;
      if (computes) { update(red, red_guide); } else if (exchanges) { exchange(origin, rank, 0); }
      workgroupBarrier();
      if (computes) { update(black, black_guide); } else if (exchanges) { exchange(origin, rank, 1); }
      workgroupBarrier();
    }

    // A communicating invocation may have published this pixel, and its older value must not land last.
    storageBarrier();
    if (computes) {
      publish(origin + red, tile[slot_of(red)]);
      publish(origin + black, tile[slot_of(black)]);
    }
  }
`;
