// What the example's stages do: pages of a log are compressed, and then proved to come back the same.
import { createHash } from 'node:crypto';
import { deflateSync, inflateSync } from 'node:zlib';

const LINES_PER_PAGE = 200;

export interface Page {
  readonly number: number;
  readonly text: string;
}

interface Compressed {
  readonly number: number;
  readonly digest: string;
  readonly bytes: Uint8Array;
}

export interface Receipt {
  readonly number: number;
  readonly before: number;
  readonly after: number;
}

export function writePage(number: number): Page {
  const lines = Array.from(
    { length: LINES_PER_PAGE },
    (_, line) => `GET /pages/${number}/lines/${line} 200\n`,
  );
  return { number, text: lines.join('') };
}

export const STAGES = {
  compress({ number, text }: Page): Compressed {
    return { number, digest: digestOf(text), bytes: deflateSync(text) };
  },

  verify({ number, digest, bytes }: Compressed): Receipt {
    const text = inflateSync(bytes);
    if (digestOf(text) !== digest) throw new Error(`Page ${number} was damaged`);
    return { number, before: text.length, after: bytes.length };
  },
};

function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}
