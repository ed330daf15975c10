import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadConditions } from '../frontend/load-conditions.ts';
import { range } from '../support/arrays.ts';
import { Random } from '../support/random.ts';
import { builtIn, sky130 } from '../testing/netlists.ts';
import { Catalog, symmetriesOf } from './catalog.ts';
import { evaluate } from './expression.ts';
import { Matcher } from './matcher.ts';
import { VARIABLE_HIGH, VARIABLE_LOW } from './truth.ts';

/** By evaluating the gate's expression, which shares nothing with the matcher's shuffling of truth tables. */
function truthOfMatch({ family, variables, negated, outputPhase }) {
  return [VARIABLE_LOW, VARIABLE_HIGH].map((words) => {
    const inputs = Array.from(variables, (variable) => words[variable] ^ -((negated >> variable) & 1));
    return evaluate(family.logic, inputs) ^ -outputPhase;
  });
}

test.for([
  ['the built-in library', () => ({})],
  ['sky130hd', sky130],
])('every gate of %s is found in any pin order and phase, and every match is right', ([, specOf], context) => {
  const catalog = Catalog.of(loadConditions(specOf(context)).library);
  const matcher = Matcher.of(catalog);
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const family = random.pick(catalog.families);
      const variables = range(family.inputCount);
      random.shuffle(variables);
      const planted = { family, negated: random.below(2 ** family.inputCount), outputPhase: random.below(2) };
      const [low, high] = truthOfMatch({ ...planted, variables });
      const matches = matcher.lists[matcher.find(low, high, family.inputCount)];
      expect(matches.some((match) => Object.entries(planted).every(([key, value]) => match[key] === value))).toBe(true);
      for (const match of matches) expect(truthOfMatch(match)).toEqual([low, high]);
    }),
    { seed: 1, numRuns: 400 },
  );
});

test('symmetries keep groups of pins together, the identity first', () => {
  const orders = (name) => symmetriesOf(builtIn.library.cells.get(name)).map((order) => order.join(''));
  expect(orders('NAND3_X1')).toHaveLength(6);
  expect(orders('AOI21_X1')).toEqual(['012', '102']);
  expect(orders('AOI22_X1')).toHaveLength(8);
  expect(orders('DFF_X1')).toEqual(['01']);
});
