import { countingRow, randomRow } from '../engine/analysis/simulation/stimulus.ts';
import { range } from '../engine/support/arrays.ts';
import { Random } from '../engine/support/random.ts';
import type { Shape } from './golden.ts';

/** Golden files hold only the answers to these vectors, so any change here needs a new version of their format. */
export interface Stimulus {
  /** In each row; a bit lane is one vector or, with registers, one sequence. */
  readonly words: number;
  /** For each step, a row for each input. */
  readonly steps: readonly (readonly Int32Array[])[];
  readonly vectors: number;
  readonly exhaustive: boolean;
}

const MAX_EXHAUSTIVE_INPUTS = 16;
const MAX_EXHAUSTIVE_WORDS = 128;
const SEED = 2013;
const SAMPLE_WORDS = 8;
const SAMPLE_LANES = 32 * SAMPLE_WORDS;
/** Of a 1, in each step. Lopsided vectors reach the wide ANDs and ORs that fair ones never switch. */
const SAMPLE_PROBABILITIES = [1 / 2, 1 / 2, 1 / 2, 1 / 2, 1 / 4, 3 / 4, 1 / 16, 15 / 16];
const SEQUENCE_WORDS = 4;
const SEQUENCE_STEPS = 128;

export function stimulusOf({ inputNames, clocking, implicitClock }: Shape): Stimulus {
  const inputCount = inputNames.length + Number(implicitClock);
  if (clocking.kind !== 'none') return sequences(inputCount);
  return inputCount <= MAX_EXHAUSTIVE_INPUTS ? everyVector(inputCount) : samples(inputCount);
}

function everyVector(inputCount: number): Stimulus {
  const vectors = 2 ** inputCount;
  const words = Math.min(Math.ceil(vectors / 32), MAX_EXHAUSTIVE_WORDS);
  const steps = range(Math.ceil(vectors / 32 / words)).map((step) =>
    range(inputCount).map((input) => countingRow(input, words, step * words)),
  );
  return { words, steps, vectors, exhaustive: true };
}

/** The corners come first, since they make the plainest counterexamples: a lone 1, all 0, a lone 0, all 1. */
function samples(inputCount: number): Stimulus {
  const random = new Random(SEED);
  const drawn = SAMPLE_PROBABILITIES.map((probability) =>
    range(inputCount).map(() => randomRow(random, SAMPLE_WORDS, probability)),
  );
  const steps = [...loneBits(inputCount, 0), ...loneBits(inputCount, -1), ...drawn];
  return { words: SAMPLE_WORDS, steps, vectors: 2 * (inputCount + 1) + SAMPLE_LANES * drawn.length, exhaustive: false };
}

/** Steps in which each input in turn differs from `background`. Rows are shared, or wide circuits would fill the heap. */
function loneBits(inputCount: number, background: 0 | -1): Int32Array[][] {
  const plain = new Int32Array(SAMPLE_WORDS).fill(background);
  const byLane = range(SAMPLE_LANES).map((lane) => plain.with(lane >> 5, background ^ (1 << (lane & 31))));
  return range(Math.ceil((inputCount + 1) / SAMPLE_LANES)).map((step) =>
    range(inputCount).map((input) => byLane[input - step * SAMPLE_LANES] ?? plain),
  );
}

/** In each sequence about half of the inputs rarely leave one value, or a reset would keep every sequence short. */
function sequences(inputCount: number): Stimulus {
  const random = new Random(SEED);
  const draw = (probability: number): Int32Array => randomRow(random, SEQUENCE_WORDS, probability);
  const habits = range(inputCount).map(() => ({ steady: draw(1 / 2), usual: draw(1 / 2) }));
  const steps = range(SEQUENCE_STEPS).map(() =>
    habits.map(({ steady, usual }) => {
      const rare = draw(1 / 16);
      return draw(1 / 2).map((fair, k) => (fair & ~steady[k]) | ((usual[k] ^ rare[k]) & steady[k]));
    }),
  );
  return { words: SEQUENCE_WORDS, steps, vectors: 32 * SEQUENCE_WORDS * SEQUENCE_STEPS, exhaustive: false };
}
