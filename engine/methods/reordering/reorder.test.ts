import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Aig, hashed } from '../../logic/aig.ts';
import { smallAigs } from '../../logic/testing/keeps-function.ts';
import { randomAig, truthTablesOf } from '../../testing/random-aig.ts';
import { ArrivalTimes } from './arrival-times.ts';
import { NODE_ORDERS } from './node-orders.ts';
import { reorder, switchingOf } from './reorder.ts';
import { DELAY_RULES, POWER_RULES } from './rules.ts';
import { ALL_RULES, DELAYS, randomModels } from './testing/annotate.ts';
import { UndoableGraph } from './undoable-graph.ts';

describe.each(Object.keys(NODE_ORDERS))('the order %s', (order) => {
  it('gives a curve of equivalent graphs, which gain at each point and keep within its limits', () => {
    fc.assert(
      fc.property(smallAigs, fc.constantFrom('power', 'delay'), fc.nat(), (aig, objective, seed) => {
        const switching = randomModels(aig.inputCount, seed)[seed % 3];
        const rules = seed % 4 === 0 ? ALL_RULES : objective === 'power' ? POWER_RULES : DELAY_RULES;
        const { curve } = reorder(aig, { objective, rules, switching, delays: DELAYS, order, seed });
        const [lowered, limited] = objective === 'power' ? ['switching', 'longestPath'] : ['longestPath', 'switching'];
        for (const [k, point] of curve.entries()) {
          const fresh = new UndoableGraph(point.graph);
          expect(truthTablesOf(hashed(point.graph))).toEqual(truthTablesOf(aig));
          expect(point.switching).toBeCloseTo(switchingOf(fresh, switching, DELAYS).total, 6);
          expect(point.longestPath).toBe(new ArrivalTimes(fresh, DELAYS).longestPath);
          expect(point[limited]).toBeLessThanOrEqual(curve[0][limited] * (1 + point.slack) + 1e-6);
          expect(fresh.andCount).toBeLessThanOrEqual(aig.andCount * (1 + point.slack) + 1e-6);
          if (k > 0) expect(point[lowered]).toBeLessThan(curve[k - 1][lowered]);
        }
      }),
      { seed: 5, numRuns: 20 },
    );
  });

  it('lowers the switching of random logic, the same way each time', () => {
    const aig = randomAig(3, 10, 300, 30);
    const options = {
      objective: 'power',
      rules: POWER_RULES,
      switching: randomModels(10, 1)[0],
      delays: DELAYS,
      order,
    };
    const { curve } = reorder(aig, options);
    expect(curve.at(-1).switching).toBeLessThan(0.97 * curve[0].switching);
    expect(reorder(aig, options).curve).toEqual(curve);
  });

  it('shortens two chains that tie for the longest path, though no single move lowers the delay', () => {
    const aig = new Aig(16);
    for (const first of [0, 8]) {
      aig.outputs.push(
        aig
          .inputLiterals()
          .slice(first, first + 8)
          .reduce((chain, input) => aig.and(chain, input)),
      );
    }
    const switching = randomModels(16, 1)[2];
    const { curve } = reorder(aig, {
      objective: 'delay',
      rules: DELAY_RULES,
      switching,
      delays: DELAYS,
      order,
      slacks: [1],
    });
    expect(curve[0].longestPath).toBe(7 * 5);
    expect(curve.at(-1).longestPath).toBeLessThanOrEqual(4 * 5);
  });
});
