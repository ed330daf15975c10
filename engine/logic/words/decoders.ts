/**
 * Reads by decoder. In a tree of multiplexers a new address toggles a share of all the nodes; here it toggles two lines of
 * each decoder and one path to each output. For tables this is the decoder-switch-encoder form of Bertoni, Macchetti,
 * Negri and Fragneto, "Power-Efficient ASIC Synthesis of Cryptographic Sboxes" (2004).
 */
import { range } from '../../support/arrays.ts';
import { addTo } from '../../support/multimap.ts';
import { Aig, FALSE, not, TRUE } from '../aig.ts';
import { shrink } from '../scripts.ts';

/** A decoder's line serves at least so many bits, or the decoder would be too large a part of the whole. */
const BITS_PER_LINE = 8;

const MIN_TABLE_WORDS = 32;
const MAX_SHRUNK_BITS = 2 ** 14;
const MAX_KEPT_TABLES = 64;
/** The lines of a table are first gathered by this many bits of their words. */
const DIGIT_BITS = 4;

/** Line k is 1 while the address is k. */
function decode(aig: Aig, address: readonly number[]): number[] {
  if (address.length <= 1) return address.length === 0 ? [TRUE] : [not(address[0]), address[0]];
  const [low, high] = [address.slice(0, address.length >> 1), address.slice(address.length >> 1)].map((half) =>
    decode(aig, half),
  );
  return high.flatMap((row) => low.map((column) => aig.and(row, column)));
}

/** Undefined if the memory is too small to gain. */
export function readMemory(
  aig: Aig,
  address: readonly number[],
  words: readonly (readonly number[])[],
): number[] | undefined {
  const width = words[0]?.length ?? 0;
  if (words.length < 4 || words.length * width < 4 * BITS_PER_LINE) return undefined;
  let level = words;
  for (let done = 0; done < address.length; ) {
    const affordable = Math.floor(Math.log2((level.length * width) / BITS_PER_LINE));
    const lines = decode(aig, address.slice(done, done + Math.max(1, affordable)));
    const wider = level;
    level = range(Math.ceil(wider.length / lines.length)).map((group) =>
      range(width).map((bit) =>
        aig.orAll(lines.map((line, k) => aig.and(line, wider[group * lines.length + k]?.[bit] ?? FALSE))),
      ),
    );
    done += Math.log2(lines.length);
  }
  return [...level[0]];
}

/** Undefined if the table is too small or too regular to gain. */
export function readTable(
  aig: Aig,
  address: readonly number[],
  words: readonly (readonly number[])[],
): number[] | undefined {
  if (words.length < MIN_TABLE_WORDS || isRegular(words)) return undefined;
  const lines = decode(aig, address);
  return range(Math.ceil(words[0].length / DIGIT_BITS)).flatMap((digit) => {
    const byValue = new Map<string, number[]>();
    for (const [k, word] of words.entries())
      addTo(byValue, word.slice(digit * DIGIT_BITS, (digit + 1) * DIGIT_BITS).join(''), lines[k]);
    const groups = [...byValue].map(([value, some]) => ({ value, any: aig.orAll(some) }));
    return range(groups[0].value.length).map((bit) =>
      aig.orAll(groups.filter(({ value }) => value[bit] === '1').map(({ any }) => any)),
    );
  });
}

/** By contents, since a design often has one table many times, and may be lowered more than once. */
const smallTables = new Map<string, Aig>();

/** The table as the strongest size script leaves it. Undefined if it is too small or too large for that. */
export function readSmallTable(
  aig: Aig,
  address: readonly number[],
  words: readonly (readonly number[])[],
): number[] | undefined {
  if (words.length < MIN_TABLE_WORDS || words.length * words[0].length > MAX_SHRUNK_BITS) return undefined;
  const key = words.map((word) => word.join('')).join();
  if (!smallTables.has(key)) {
    const plain = new Aig(address.length);
    const lines = decode(plain, plain.inputLiterals());
    for (const bit of words[0].keys())
      plain.outputs.push(plain.orAll(lines.filter((_, k) => words[k]?.[bit] === TRUE)));
    if (smallTables.size >= MAX_KEPT_TABLES) smallTables.clear();
    smallTables.set(key, shrink(plain));
  }
  return aig.append(smallTables.get(key) as Aig, address);
}

/** Whether its columns are made of few different runs of eight words, where a random table has mostly different ones. */
function isRegular(words: readonly (readonly number[])[]): boolean {
  const runs = range(words.length >> 3).flatMap((run) =>
    words[0].map((_, bit) => range(8).reduce((bits, k) => 2 * bits + words[8 * run + k][bit], 0)),
  );
  const expected = 256 * (1 - (255 / 256) ** runs.length);
  return new Set(runs).size < 0.6 * expected;
}
