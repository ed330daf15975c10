import { ABSENT, type Cover, NEGATIVE } from '../../design/primitives.ts';
import type { Aig } from '../aig.ts';
import { Factorer } from './factor.ts';

/** Finding cubes that lie inside others takes quadratic time, so in larger covers only repeats are dropped. */
const MAX_CUBES_FOR_CONTAINMENT = 500;

const factorers = new WeakMap<Aig, Factorer>();

/** Adds a factored form of the cover to the graph, and returns its literal. */
export function factorCover(aig: Aig, cover: Cover, inputLiterals: ArrayLike<number>): number {
  const words = Math.max(1, Math.ceil(cover.inputCount / 16));
  const cubes = packed(cover, words);
  const count = cover.cubeCount > MAX_CUBES_FOR_CONTAINMENT ? dropRepeats(cubes, words) : dropContained(cubes, words);
  const factorer = factorers.get(aig) ?? new Factorer(aig);
  factorers.set(aig, factorer);
  return factorer.build(cubes, count, words, inputLiterals) ^ (cover.inverted ? 1 : 0);
}

function packed({ inputCount, cubeCount, cubes }: Cover, words: number): Int32Array {
  const bits = new Int32Array(cubeCount * words);
  for (let cube = 0; cube < cubeCount; cube++) {
    for (let input = 0; input < inputCount; input++) {
      const state = cubes[cube * inputCount + input];
      if (state !== ABSENT) bits[cube * words + (input >> 4)] |= (state === NEGATIVE ? 2 : 1) << (2 * (input & 15));
    }
  }
  return bits;
}

function dropRepeats(cubes: Int32Array, words: number): number {
  const seen = new Set<number | string>();
  let kept = 0;
  for (let cube = 0; cube < cubes.length; cube += words) {
    seen.add(words === 1 ? cubes[cube] : cubes.subarray(cube, cube + words).join());
    if (seen.size === kept) continue;
    for (let word = 0; word < words; word++) cubes[kept * words + word] = cubes[cube + word];
    kept++;
  }
  return kept;
}

function dropContained(cubes: Int32Array, words: number): number {
  let end = cubes.length;
  for (let cube = end - words; cube >= 0; cube -= words) {
    for (let other = 0; other < end; other += words) {
      let word = 0;
      while (word < words && (cubes[other + word] & ~cubes[cube + word]) === 0) word++;
      if (word < words || other === cube) continue;
      cubes.copyWithin(cube, end - words, end);
      end -= words;
      break;
    }
  }
  return end / words;
}
