import fc from 'fast-check';
import { expect, it } from 'vitest';
import { randomRow } from '../../analysis/simulation/stimulus.ts';
import { Aig, not } from '../../logic/aig.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { switchingOf } from './reorder.ts';
import { memoryless } from './testing/annotate.ts';
import { UndoableGraph } from './undoable-graph.ts';

const INPUTS = 5;

/** Each signal is read once, so the fanins of every node are independent. */
function randomTree(random) {
  const aig = new Aig(INPUTS);
  const signals = aig.inputLiterals();
  const take = () => signals.splice(random.below(signals.length), 1)[0] ^ random.below(2);
  while (signals.length > 1) signals.push(aig.and(take(), take()));
  aig.outputs.push(signals[0]);
  return aig;
}

/** The expected toggles of all ANDs, by playing every pair of vectors through the delays, tick by tick. */
function playedToggles(aig, probabilities, { and, inverter }) {
  const chance = (vector) => probabilities.reduce((all, p, k) => all * ((vector >> k) & 1 ? p : 1 - p), 1);
  let total = 0;
  for (const pair of range(4 ** INPUTS)) {
    const [from, to] = [pair >> INPUTS, pair % 2 ** INPUTS];
    const read = (literal, time) => valueAt(literal >> 1, time - (literal & 1) * inverter) ^ (literal & 1);
    const valueAt = (node, time) =>
      aig.isAnd(node)
        ? read(aig.fanin0[node], time - and) & read(aig.fanin1[node], time - and)
        : ((time < 0 ? from : to) >> (node - 1)) & 1;
    let toggles = 0;
    for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
      for (let time = 0; time <= INPUTS * (and + inverter); time++)
        toggles += valueAt(node, time) ^ valueAt(node, time - 1);
    }
    total += toggles * chance(from) * chance(to);
  }
  return total;
}

it.each([
  ['zero-delay', { and: 0, inverter: 0, perFanout: 0 }],
  ['real-delay', { and: 2, inverter: 1, perFanout: 0 }],
])('the %s estimate is exact on trees', (kind, delays) => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const aig = randomTree(random);
      const probabilities = range(INPUTS).map(() => random.fraction());
      const { total } = switchingOf(new UndoableGraph(aig), { kind, inputs: memoryless(probabilities) }, delays);
      expect(total).toBeCloseTo(playedToggles(aig, probabilities, delays), 9);
    }),
    { seed: 5, numRuns: 20 },
  );
});

it('only simulation sees that the two halves of an XOR are correlated', () => {
  const aig = new Aig(2);
  aig.outputs.push(not(aig.xor(aig.input(0), aig.input(1))));
  const random = new Random(1);
  const rateBy = (model) => {
    const graph = new UndoableGraph(aig);
    return switchingOf(graph, model, { and: 1, inverter: 0, perFanout: 0 }).rateOf(graph.nodeCount - 1);
  };
  expect(rateBy({ kind: 'zero-delay', inputs: memoryless([0.5, 0.5]) })).toBeCloseTo(2 * (9 / 16) * (7 / 16), 9);
  const stimulus = [randomRow(random, 20_000), randomRow(random, 20_000)];
  expect(rateBy({ kind: 'simulated', stimulus })).toBeCloseTo(0.5, 2);
});
