import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Aig } from '../../logic/aig.ts';
import { modelOf } from '../../logic/network.ts';
import { randomNetwork } from '../../testing/netlists.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { reduceLevels } from './level-reduction.ts';

function arrivalsOf(aig: Aig, inputsNs: number[]) {
  const arrivalsNs = new Float64Array(aig.nodeCount);
  arrivalsNs.set(inputsNs, 1);
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    arrivalsNs[node] = 1 + Math.max(arrivalsNs[aig.fanin0[node] >> 1], arrivalsNs[aig.fanin1[node] >> 1]);
  }
  return arrivalsNs;
}

test.for([false, true])(
  "van Ginneken's figure 7: the late gate of a chain of four moves up; with a fanout (%s), as a copy",
  (hasFanout) => {
    const aig = new Aig(5);
    const [first, ...others] = aig.inputLiterals();
    aig.outputs.push(others.reduce((chain, input) => aig.and(chain, input), first));
    if (hasFanout) aig.outputs.push(aig.and(first, others[0]));
    const inputsNs = [10, 0, 0, 0, 0];
    const isCritical = new Uint8Array(aig.nodeCount).fill(1);
    const reduced = reduceLevels(aig, { arrivalsNs: arrivalsOf(aig, inputsNs), isCritical, levelNs: 1 });
    expect(arrivalsOf(aig, inputsNs)[aig.outputs[0] >> 1]).toBe(14);
    expect(arrivalsOf(reduced, inputsNs)[reduced.outputs[0] >> 1]).toBe(11);
    expect(reduced.andCount).toBe(hasFanout ? 5 : 4);
  },
);

test('it keeps the function, and adds no level', () => {
  const property = fc.property(fc.nat(), (seed) => {
    const network = randomNetwork(seed, { gates: 60 });
    const isCritical = new Uint8Array(network.aig.nodeCount).fill(1);
    const aig = reduceLevels(network.aig, { arrivalsNs: arrivalsOf(network.aig, []), isCritical, levelNs: 1 });
    expect(aig.depth).toBeLessThanOrEqual(network.aig.depth);
    expect(checkEquivalence(modelOf(network, 'a'), modelOf({ ...network, aig }, 'b')).status).toBe('proved');
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
