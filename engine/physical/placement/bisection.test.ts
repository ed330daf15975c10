import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boxArea } from '../../design/boxes.ts';
import { Entity } from '../../design/model.ts';
import { scalarPorts } from '../../design/ports.ts';
import { bound } from '../../design/primitives.ts';
import { writeDef } from '../../formats/def/write.ts';
import { Catalog } from '../../library/catalog.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { median, sum } from '../../support/statistics.ts';
import { builtIn, editKeepingLogic, randomNetlist } from '../../testing/netlists.ts';
import { treeLengthUm } from '../routing/terminals.ts';
import { cellAreasUm2, technologyOf } from '../technology.ts';
import { Bisection, TRIAL_EFFORT } from './bisection.ts';
import { placementFaults } from './faults.ts';
import { PlacementGraph } from './graph.ts';
import { Regions } from './regions.ts';
import { Splitter } from './splitter.ts';

const technology = technologyOf(builtIn);
const inverter = bound(Catalog.of(builtIn.library).inverter.cells[0]);
const LARGE = { inputs: 30, gates: 1500, outputs: 200, registers: 20 };

const levelOf = (model, weightOf = () => 1) => ({
  areasUm2: cellAreasUm2(model, technology),
  netWeights: Float64Array.from({ length: model.netCount }, (_, net) => weightOf(net)),
});
const start = (model, level, options = {}) =>
  new Bisection(model, technology, { seed: 1, effort: 0.1, ...level, ...options });
const lengthsOf = (model) => range(model.netCount).map((net) => treeLengthUm(model, technology, net));
const weighted = (lengths, { netWeights }) => sum(netWeights.map((weight, net) => weight * lengths[net]));
const coreUm2 = ({ floor }) => boxArea(floor.core);

test('any netlist comes out legal, at any utilisation, and whatever is edited between the levels', () => {
  const shapes = fc.record({
    gates: fc.integer({ min: 1, max: 400 }),
    outputs: fc.integer({ min: 1, max: 80 }),
    registers: fc.nat(5),
  });
  const property = fc.property(
    fc.nat(),
    shapes,
    fc.constantFrom(undefined, 0.3, 1),
    fc.boolean(),
    (seed, shape, utilisation, continuous) => {
      const [model, random] = [randomNetlist(seed, shape), new Random(seed)];
      const level = () => {
        const { areasUm2, netWeights } = levelOf(model, () => random.below(2) * 1e6 ** random.fraction());
        return { netWeights, areasUm2: areasUm2.map((area) => area * 30 ** (2 * random.fraction() - 1)) };
      };
      const bisection = start(model, level(), { utilisation, effort: 0.03 });
      do {
        for (const _ of range(10)) editKeepingLogic(model, random);
        expect(bisection.lengthsUm().every((length) => length >= 0 && length < Infinity)).toBe(true);
      } while (bisection.split(level()));
      bisection.finish({ ...level(), continuous });
      expect(placementFaults(model, technology, { continuous })).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('no cells at all, and more ports than a small core has tracks', () => {
  const names = (prefix) => range(300).map((k) => prefix + k);
  const model = new Entity('top', scalarPorts(names('a'), names('y'))).addModel('netlist');
  for (const bit of range(300)) model.setOutput(bit, bit);
  start(model, levelOf(model)).finish(levelOf(model));
  expect(placementFaults(model, technology)).toEqual([]);
  expect(median(lengthsOf(model))).toBeLessThan(technology.site.heightUm);
});

test('a net with 5,000 sinks leaves the buckets between 20 and 200 cells', () => {
  const model = new Entity('top', scalarPorts(['a'], [])).addModel('netlist');
  for (const _ of range(5000)) model.addGate(inverter, [0]);
  const regions = new Regions(new PlacementGraph(model), technology);
  regions.fit(new Float64Array(5000).fill(5), (cellsUm2) => cellsUm2);
  const splitter = new Splitter(regions, Float64Array.of(1), new Random(1));
  while (splitter.splitLevel(TRIAL_EFFORT));
  const sizes = regions
    .members()
    .map(({ length }) => length)
    .filter(Boolean);
  expect([Math.min(...sizes) >= 20, Math.max(...sizes) <= 200]).toEqual([true, true]);
});

test('expensive nets get short, the forecast holds at every level, and the seed alone decides the result', () => {
  const model = randomNetlist(1, LARGE);
  const level = levelOf(model, (net) => (net % 8 === 0 ? 50 : 1));
  start(model, levelOf(model)).finish(levelOf(model));
  const unweighted = weighted(lengthsOf(model), level);
  const bisection = start(model, level);
  const forecasts = [bisection.lengthsUm()];
  while (bisection.split(level)) forecasts.push(bisection.lengthsUm());
  bisection.finish(level);
  const lengths = lengthsOf(model);
  expect(weighted(lengths, level)).toBeLessThan(0.7 * unweighted);
  expect(forecasts.length).toBeGreaterThan(3);
  for (const forecast of forecasts) {
    expect(Math.abs(sum(forecast) / sum(lengths) - 1)).toBeLessThan(0.12);
    expect(Math.abs(weighted(forecast, level) / weighted(lengths, level) - 1)).toBeLessThan(0.15);
  }
  const def = writeDef(model, technology);
  start(model, level).finish(level);
  expect(writeDef(model, technology)).toBe(def);
});

test('the core grows where the technology has too few tracks for the wires', () => {
  const model = randomNetlist(2, { ...LARGE, gates: 600 });
  const level = levelOf(model);
  const utilisations = [6, 2].map((layerCount) => {
    const poorer = { ...technology, layers: technology.layers.slice(0, layerCount) };
    return (
      sum(level.areasUm2) / coreUm2(new Bisection(model, poorer, { seed: 1, effort: 0.03, ...level }).finish(level))
    );
  });
  expect(utilisations[0]).toBeCloseTo(0.85, 1);
  expect(utilisations[1]).toBeLessThan(0.7);
});

test("Otten's iteration ends where the sizes fit the wires and the wires fit the sizes", () => {
  const model = randomNetlist(3, { ...LARGE, gates: 600 });
  const level = levelOf(model);
  const bisection = start(model, level);
  bisection.split(level);
  const before = sum(bisection.lengthsUm());
  const resize = (lengthsUm) => level.areasUm2.map((area, cell) => area + (lengthsUm[model.outputNet(cell)] ?? 0));
  const { areasUm2, rounds, hasConverged } = bisection.settle(resize);
  expect([hasConverged, rounds > 3]).toEqual([true, true]);
  expect(sum(resize(bisection.lengthsUm())) / sum(areasUm2)).toBeCloseTo(1, 2);
  expect(sum(bisection.lengthsUm()) / before / Math.sqrt(sum(areasUm2) / sum(level.areasUm2))).toBeCloseTo(1, 0.7);
});
