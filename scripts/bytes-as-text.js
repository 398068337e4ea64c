// Spells bytes in ASCII for src/heap/text-as-bytes.ts. Base64 hides their repeats from gzip, and so makes a bundle a
// third of the kernel's size larger. Here the commonest bytes take one character, and the rest two.

/** Printable, and without what quotes, escapes or interpolates a string, or could end an inline script. */
const ALPHABET = Array.from({ length: 94 }, (_, i) => String.fromCharCode(33 + i))
  .filter((character) => !'"\'`\\$<'.includes(character))
  .join('');

/** Two characters are prefixes: they move the next one on by one or two alphabets, in the order of frequency. */
const PREFIXES = ALPHABET.slice(0, 2);
const DIGITS = ALPHABET.slice(2);

export function bytesAsText(bytes) {
  const counts = new Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  const ranked = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const spellings = [];
  ranked.forEach((byte, rank) => {
    spellings[byte] = ['', ...PREFIXES][Math.floor(rank / DIGITS.length)] + DIGITS[rank % DIGITS.length];
  });
  const text = Array.from(bytes, (byte) => spellings[byte]).join('');
  return { prefixes: PREFIXES, digits: DIGITS, ranked, text };
}
