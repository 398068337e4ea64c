// Needleman-Wunsch as dataflow, at two levels. Nothing spins, since WGSL does not promise that what is awaited will run.
//
// A tile fires in the dispatch after the one in which its last input arrived. Tiles of one dispatch are on one
// anti-diagonal, so no two share a row or a column, and each can replace its input edges with its output edges.
//
// Within a tile an invocation owns a row. In each round it fires its next cell if the cell to the north is ready. The
// ready flag and the score share one atomic word, so seeing the flag is having the score.

export const TILE = 32;
export const MOVE_BITS = 2;
export const MOVES_PER_WORD: number = 32 / MOVE_BITS;
/** Which neighbour gave a cell its score. */
export const [NORTH_WEST, NORTH, WEST] = [0, 1, 2];

export const SHADER: string = /* wgsl */ `
  const TILE = ${TILE}u;
  const MOVES_PER_WORD = ${MOVES_PER_WORD}u;

  struct Problem {
    rows: u32,
    columns: u32,
    reward: i32,
    mismatch: i32,
    gap: i32,
    // The rows' and then the columns'.
    letters: array<u32>,
  }

  // Both start with the arguments of an indirect dispatch.
  struct Ready { workgroups: array<u32, 3>, tiles: array<u32> }
  struct Next { count: atomic<u32>, ones: array<u32, 2>, tiles: array<u32> }

  @group(0) @binding(0) var<storage> problem: Problem;
  @group(0) @binding(1) var<storage> ready: Ready;
  @group(0) @binding(2) var<storage, read_write> next: Next;
  // How many of its inputs each tile has had.
  @group(0) @binding(3) var<storage, read_write> arrivals: array<atomic<u32>>;
  // For each column of tiles, the lowest row so far, after the score to the west of its first.
  @group(0) @binding(4) var<storage, read_write> north_edges: array<array<i32, TILE + 1>>;
  // For each row, its last score so far.
  @group(0) @binding(5) var<storage, read_write> west_edge: array<i32>;
  @group(0) @binding(6) var<storage, read_write> moves: array<u32>;

  // Row 0 and column 0 are the edges. Workgroup memory starts as zeros, which stand for not ready.
  var<workgroup> cells: array<array<atomic<i32>, TILE + 1>, TILE + 1>;

  fn publish(row: u32, column: u32, score: i32) {
    atomicStore(&cells[row][column], score * 2 + 1);
  }

  fn score_in(word: i32) -> i32 {
    return word >> 1u;
  }

  // Whoever brings a tile its last input puts it on the list.
  fn deliver(tile: vec2u, tiles: vec2u) {
    if (any(tile >= tiles)) { return; }
    let index = tile.y * tiles.x + tile.x;
    let inputs = u32(tile.x > 0u) + u32(tile.y > 0u);
    if (atomicAdd(&arrivals[index], 1u) + 1u == inputs) { next.tiles[atomicAdd(&next.count, 1u)] = index; }
  }

  @compute @workgroup_size(TILE)
  fn fire_tile(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let grid = vec2u(problem.columns, problem.rows);
    let tiles = (grid + TILE - 1u) / TILE;
    let tile = vec2u(ready.tiles[group.x] % tiles.x, ready.tiles[group.x] / tiles.x);
    let origin = tile * TILE;
    let size = min(grid - origin, vec2u(TILE));
    let row = origin.y + lane;
    let has_row = lane < size.y;

    var west = 0;
    if (has_row) { west = west_edge[row]; }
    publish(lane + 1u, 0u, west);
    publish(0u, lane + 1u, north_edges[tile.x][lane + 1u]);
    if (lane == 0u) { publish(0u, 0u, north_edges[tile.x][0]); }
    workgroupBarrier();

    var north_west = score_in(atomicLoad(&cells[lane][0]));
    var row_moves: array<u32, TILE / MOVES_PER_WORD>;
    var fired = 0u;
    // A round makes at least one more anti-diagonal ready, so these suffice.
    for (var level = 1u; level < size.x + size.y; level++) {
      if (has_row && fired < size.x) {
        let word = atomicLoad(&cells[lane][fired + 1u]);
        if (word != 0) {
          let north = score_in(word);
          let is_match = problem.letters[row] == problem.letters[problem.rows + origin.x + fired];
          let paired = north_west + select(-problem.mismatch, problem.reward, is_match);
          let score = max(paired, max(north, west) - problem.gap);
          let source = select(select(${WEST}u, ${NORTH}u, north >= west), ${NORTH_WEST}u, score == paired);
          row_moves[fired / MOVES_PER_WORD] |= source << (fired % MOVES_PER_WORD * ${MOVE_BITS}u);
          fired++;
          publish(lane + 1u, fired, score);
          north_west = north;
          west = score;
        }
      }
      workgroupBarrier();
    }

    if (has_row) {
      west_edge[row] = west;
      for (var word = 0u; word < TILE / MOVES_PER_WORD; word++) {
        moves[(row * tiles.x + tile.x) * (TILE / MOVES_PER_WORD) + word] = row_moves[word];
      }
    }
    north_edges[tile.x][lane + 1u] = score_in(atomicLoad(&cells[size.y][lane + 1u]));
    if (lane == 0u) {
      north_edges[tile.x][0] = score_in(atomicLoad(&cells[size.y][0]));
      deliver(tile + vec2u(1u, 0u), tiles);
      deliver(tile + vec2u(0u, 1u), tiles);
    }
  }`;
