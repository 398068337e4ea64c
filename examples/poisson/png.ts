import { deflateSync } from 'node:zlib';
import { CHANNELS, type Picture } from './picture.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const BIT_DEPTH = 8;
const TRUE_COLOUR = 2;
const CRC_POLYNOMIAL = 0xedb88320;

export function encodePng({ width, height, paint }: Picture): Buffer {
  // A row starts with the number of its filter, and 0 is none.
  const pitch = 1 + CHANNELS * width;
  const rows = new Uint8ClampedArray(pitch * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) rows.set(paint(x, y), y * pitch + 1 + CHANNELS * x);
  const header = Buffer.concat([word(width), word(height), Buffer.of(BIT_DEPTH, TRUE_COLOUR, 0, 0, 0)]);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND', Buffer.of()),
  ]);
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

// The first releases of Node 20 have no zlib.crc32.
function crc32(bytes: Buffer): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
  }
  return ~crc >>> 0;
}
