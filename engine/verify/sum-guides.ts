/** Chooses, by the nodes that a candidate has, how the reference's sums and products are built. See guided-tree.ts. */
import type { Model } from '../design/model.ts';
import { type Aig, nodeOf, TRUE } from '../logic/aig.ts';
import { SampledAig } from '../logic/simulation/sampled-aig.ts';
import type { SumGuide } from '../logic/words/gates.ts';
import { WordGraph } from '../logic/words/word-graph.ts';
import { range } from '../support/arrays.ts';
import { countOnes } from '../support/bits.ts';
import { LIMITS } from '../support/limits.ts';
import { Random } from '../support/random.ts';
import type { Product } from './product.ts';

const WORDS = 12;
/** The usual tree will do if the candidate has this share of its adders. */
const ENOUGH = 0.75;
/** Any solver copes with so few. */
const FEW_ADDERS = 12;
const FILTER_BITS = 2 ** 24;

/** `leaders` has a literal of the product for each of its registers: those with the same leader are taken to be equal. */
export function sumGuideFor(words: Model, product: Product, leaders: readonly number[]): SumGuide | undefined {
  if (
    !words
      .cells()
      .some((cell) => ['mul', 'add', 'sub'].includes((words.master(cell) as { operator?: string }).operator ?? ''))
  )
    return undefined;
  const { aig, portCount, inputCount, reference } = product;
  const random = new Random(1);
  const zeros = new Int32Array(WORDS);
  const rows = range(aig.inputCount).map((input) =>
    input < inputCount || input >= portCount ? zeros.map(() => random.word()) : zeros,
  );
  const byLeader = new Map([[0, zeros]]);
  for (const [k, leader] of leaders.entries()) {
    if (!byLeader.has(nodeOf(leader))) byLeader.set(nodeOf(leader), rows[portCount + k]);
    rows[portCount + k] = (byLeader.get(nodeOf(leader)) as Int32Array).map((word) => word ^ -(leader & TRUE));
  }
  const byName = new Map([
    ...reference.entity.inputNames.map((name, k) => [name, rows[k]] as const),
    ...reference.registers.map(({ name }, k) => [name, rows[portCount + k]] as const),
  ]);
  const rowOf = (net: number): Int32Array => {
    const row = byName.get(words.netName(net) ?? '') ?? zeros;
    const master = words.isInput(net) || !words.isDriven(net) ? undefined : words.master(words.driverCell(net));
    return master?.kind === 'register' && master.initial === 1 ? row.map((word) => ~word) : row;
  };
  const logic = product.candidateLogic();
  const has = signaturesOf(logic, rows.slice(0, logic.inputCount));
  const shareFound = (style: Partial<SumGuide>): number => {
    const tally = { built: 0, found: 0 };
    new WordGraph(words, { mostGates: 4 * LIMITS.loweredGates, guide: { rowOf, has, ...style, tally } });
    return tally.built < FEW_ADDERS ? 1 : tally.found / tally.built;
  };
  let [best, bestShare]: [Partial<SumGuide> | undefined, number] = [undefined, shareFound({})];
  if (bestShare >= ENOUGH) return undefined;
  for (const apart of [undefined, 'products', 'all'] as const) {
    for (const negatedOperand of [1, 0, undefined] as const) {
      const style = { leads: true, apart, negatedOperand };
      const share = bestShare < 0.98 ? shareFound(style) : 0;
      if (share > bestShare) [best, bestShare] = [style, share];
    }
  }
  return best && { rowOf, has, ...best, tally: { built: 0, found: 0 } };
}

function signaturesOf(aig: Aig, inputs: readonly Int32Array[]): SumGuide['has'] {
  const hashOf = (rows: Int32Array, start: number, seed: number): number => {
    const flip = -(rows[start] & 1);
    let hash = seed;
    for (let k = start; k < start + WORDS; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ rows[k] ^ flip, 0x2c1b3c6d);
    return (hash ^ (hash >>> 16)) >>> 2;
  };
  const sampled = new SampledAig(aig, inputs);
  const filter = new Uint8Array(FILTER_BITS / 8);
  const hashes = new Set<number>();
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    const row = sampled.rowOf(2 * node);
    // Too many different functions are nearly constant.
    if (Math.abs(countOnes(row) - 16 * WORDS) > 16 * WORDS - 3) continue;
    const place = hashOf(row, 0, 1) % FILTER_BITS;
    filter[place >> 3] |= 1 << (place & 7);
    hashes.add(hashOf(row, 0, 2));
  }
  return (rows, start) => {
    const place = hashOf(rows, start, 1) % FILTER_BITS;
    return (filter[place >> 3] & (1 << (place & 7))) !== 0 && hashes.has(hashOf(rows, start, 2));
  };
}
