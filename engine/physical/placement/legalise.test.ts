import fc from 'fast-check';
import { expect, test } from 'vitest';
import { middleOf } from '../../design/boxes.ts';
import { bound } from '../../design/primitives.ts';
import { writeDef } from '../../formats/def/write.ts';
import { Catalog } from '../../library/catalog.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { mean } from '../../support/statistics.ts';
import { builtIn, editKeepingLogic, randomNetlist } from '../../testing/netlists.ts';
import { cellAreasUm2, technologyOf } from '../technology.ts';
import { Bisection } from './bisection.ts';
import { placementFaults } from './faults.ts';
import { relegalise } from './legalise.ts';

const technology = technologyOf(builtIn);
const inverter = bound(Catalog.of(builtIn.library).inverter.cells[0]);
const netWeights = new Float64Array(0);
const rowsApart = (a, b) => (Math.abs(a.x - b.x) + Math.abs(a.y - b.y)) / technology.site.heightUm;

function placedNetlist(seed, gates, continuous = false) {
  const model = randomNetlist(seed, { gates, outputs: 40 });
  const level = { areasUm2: cellAreasUm2(model, technology), netWeights };
  new Bisection(model, technology, { seed, effort: 0.02, ...level }).finish({ ...level, continuous });
  return model;
}

test('a legal placement stays as it is, on sites and off them', () => {
  for (const continuous of [false, true]) {
    const model = placedNetlist(1, 300, continuous);
    model.placement.widelySpaced.add(0);
    const def = writeDef(model, technology);
    relegalise(model, technology, { netWeights, areasUm2: continuous ? cellAreasUm2(model, technology) : undefined });
    expect(writeDef(model, technology)).toBe(def);
  }
});

test('after a few edits the cells have hardly moved, and new ones are where they were wanted', () => {
  const [model, random] = [placedNetlist(2, 800), new Random(1)];
  const old = model.placement.copy();
  for (const _ of range(20)) editKeepingLogic(model, random);
  const [wanted, follower] = [0, model.outputs[0]].map((net) => model.driverCell(model.addGate(inverter, [net])));
  const point = middleOf(old.floor.core);
  const placement = relegalise(model, technology, { netWeights, near: new Map([[wanted, point]]) });
  const middle = (cell) => middleOf(placement.boxOf(cell));
  expect(placementFaults(model, technology)).toEqual([]);
  expect(placement.floor).toBe(old.floor);
  expect(
    mean(
      model
        .cells()
        .filter((cell) => old.isPlaced(cell))
        .map((cell) => rowsApart(middle(cell), middleOf(old.boxOf(cell)))),
    ),
  ).toBeLessThan(0.2);
  expect(rowsApart(middle(wanted), point)).toBeLessThan(5);
  expect(rowsApart(middle(follower), middle(model.driverCell(model.outputs[0])))).toBeLessThan(8);
});

test('whatever is added, removed or grown, the result is legal', () => {
  const growths = fc.constantFrom(undefined, 0.5, 1.2, 4);
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 200 }), growths, (seed, gates, growth) => {
    const [model, random] = [placedNetlist(seed, gates), new Random(seed)];
    for (const _ of range(3)) {
      for (const _ of range(random.below(40))) editKeepingLogic(model, random);
      const areasUm2 = growth && cellAreasUm2(model, technology).map((area) => area * growth * 2 * random.fraction());
      relegalise(model, technology, { netWeights, areasUm2 });
      expect(placementFaults(model, technology, { continuous: !!growth })).toEqual([]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
