// Runs the dataflow of shader.ts, and traces the alignment back through the moves that it has recorded.
import { type Alignment, GAP, type Scoring } from './alignment.js';
import { MOVE_BITS, MOVES_PER_WORD, NORTH, SHADER, TILE, WEST } from './shader.js';

/** The moves of two such sequences fit in the 128 MiB that every adapter can bind. */
export const MOST_LETTERS = 20_000;
/** With that, twice a score fits in 32 bits. */
export const MOST_POINTS = 1000;

const WORD_BYTES = 4;
/** WebGPU's own names for these are not globals in Node. */
const USAGE = { mapRead: 0x1, copySource: 0x4, copyTarget: 0x8, storage: 0x80, indirect: 0x100 };
const MAP_MODE_READ = 0x1;

interface Dataflow {
  readonly alignment: Alignment;
  readonly tiles: number;
  readonly dispatches: number;
}

/** Each sequence has from 1 to MOST_LETTERS letters. */
export async function alignOnGpu(
  device: GPUDevice,
  first: string,
  second: string,
  scoring: Scoring,
): Promise<Dataflow> {
  const [tileRows, tileColumns] = [first, second].map(({ length }) => Math.ceil(length / TILE));
  const moveWordsPerRow = (tileColumns * TILE) / MOVES_PER_WORD;
  const buffers: GPUBuffer[] = [];
  const create = (words: number, usage: number): GPUBuffer => {
    buffers.push(device.createBuffer({ size: words * WORD_BYTES, usage }));
    return buffers[buffers.length - 1];
  };
  const storage = (words: number, contents: readonly number[] = [], usage = 0): GPUBuffer => {
    const buffer = create(words, USAGE.storage | USAGE.copySource | USAGE.copyTarget | usage);
    device.queue.writeBuffer(buffer, 0, Int32Array.from(contents));
    return buffer;
  };
  const holding = (contents: readonly number[]): GPUBuffer => storage(contents.length, contents);

  const { match, mismatch, gap } = scoring;
  const letters = Array.from(first + second, (letter) => letter.charCodeAt(0));
  const problem = holding([first.length, second.length, match, mismatch, gap, ...letters]);
  // One workgroup, for tile 0, which has no inputs.
  const firstDispatch = [1, 1, 1];
  const listWords = firstDispatch.length + Math.min(tileRows, tileColumns);
  const ready = storage(listWords, [], USAGE.indirect);
  const next = storage(listWords, firstDispatch);
  const arrivals = storage(tileRows * tileColumns);
  const northEdges = holding(
    Array.from({ length: tileColumns }, (_, tile) =>
      Array.from({ length: TILE + 1 }, (_, column) => -gap * (tile * TILE + column)),
    ).flat(),
  );
  const westEdge = holding(Array.from(first, (_, row) => -gap * (row + 1)));
  const moves = storage(first.length * moveWordsPerRow);
  const answer = create(moves.size / WORD_BYTES + 1, USAGE.mapRead | USAGE.copyTarget);

  try {
    const compute = { module: device.createShaderModule({ code: SHADER }) };
    const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute });
    const bound = [problem, ready, next, arrivals, northEdges, westEdge, moves];
    const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
    const bindGroup = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });

    // The host knows only the length of the longest chain of tiles. The GPU decides which tiles each dispatch fires.
    const dispatches = tileRows + tileColumns - 1;
    const encoder = device.createCommandEncoder();
    for (let dispatch = 0; dispatch < dispatches; dispatch++) {
      encoder.copyBufferToBuffer(next, 0, ready, 0, next.size);
      encoder.clearBuffer(next, 0, WORD_BYTES);
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      pass.dispatchWorkgroupsIndirect(ready, 0);
      pass.end();
    }
    encoder.copyBufferToBuffer(westEdge, westEdge.size - WORD_BYTES, answer, 0, WORD_BYTES);
    encoder.copyBufferToBuffer(moves, 0, answer, WORD_BYTES, moves.size);
    device.queue.submit([encoder.finish()]);

    await answer.mapAsync(MAP_MODE_READ);
    const words = new Int32Array(answer.getMappedRange());
    const rows = traceBack(first, second, words.subarray(1), moveWordsPerRow);
    return { alignment: { ...rows, score: words[0] }, tiles: tileRows * tileColumns, dispatches };
  } finally {
    for (const buffer of buffers) buffer.destroy();
  }
}

function traceBack(
  first: string,
  second: string,
  moves: Int32Array,
  wordsPerRow: number,
): Omit<Alignment, 'score'> {
  const moveAt = (row: number, column: number): number => {
    if (row < 0) return WEST;
    if (column < 0) return NORTH;
    const word = moves[row * wordsPerRow + Math.floor(column / MOVES_PER_WORD)];
    return (word >>> ((column % MOVES_PER_WORD) * MOVE_BITS)) % 2 ** MOVE_BITS;
  };
  const upper: string[] = [];
  const lower: string[] = [];
  for (let row = first.length - 1, column = second.length - 1; row >= 0 || column >= 0;) {
    const move = moveAt(row, column);
    upper.push(move === WEST ? GAP : first[row--]);
    lower.push(move === NORTH ? GAP : second[column--]);
  }
  return { first: upper.reverse().join(''), second: lower.reverse().join('') };
}
