import { expect, test } from 'vitest';
import { Timer } from '../../analysis/timing/timer.ts';
import type { Model } from '../../design/model.ts';
import { Entity } from '../../design/model.ts';
import { Placement } from '../../design/placement.ts';
import { scalarPorts } from '../../design/ports.ts';
import { bound } from '../../design/primitives.ts';
import { builtIn } from '../../testing/netlists.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { routeGlobally } from '../routing/route.ts';
import { macroOf, technologyOf, wireFfPerUm, wireKohmPerUm } from '../technology.ts';
import { GlobalWires } from './global-wires.ts';
import { Scalings } from './scaling.ts';

const technology = technologyOf(builtIn);
const scalings = new Scalings(builtIn.library, 'library');
const wires = new GlobalWires(scalings, { ffPerUm: wireFfPerUm(technology), kohmPerUm: wireKohmPerUm(technology) });

function routedDelayNs(model: Model, places): number {
  for (const [cell, { x, y }] of places) {
    const { widthUm, heightUm } = macroOf(model.libraryCell(cell), technology);
    model.placement.place(cell, { left: x, bottom: y, right: x + widthUm, top: y + heightUm });
  }
  routeGlobally(model, technology);
  return new Timer(model, builtIn).delayNs();
}

/** One strong buffer, which drives an output so many segments away. */
function longWire(segments: number): { model: Model; bareNs: number } {
  const model = new Entity('top', scalarPorts(['a'], ['y'])).addModel('netlist');
  model.setOutput(0, model.addGate(bound(scalings.catalog.buffer.cells.at(-1)), [0]));
  const die = { left: 0, bottom: 0, right: segments * wires.segmentUm, top: 100 };
  model.placement = new Placement({
    die,
    core: die,
    rowCount: 1,
    inputs: [{ x: 0, y: 0 }],
    outputs: [{ x: die.right, y: 0 }],
  });
  return { model, bareNs: routedDelayNs(model, [[0, { x: 0, y: 0 }]]) };
}

test('a local wire gets no repeater', () => {
  expect(wires.insertRepeaters(longWire(0.9).model).size).toBe(0);
});

test('repeaters make a global wire faster, and about as fast as its budget', () => {
  const { model, bareNs } = longWire(12.5);
  const source = model.copy('source');
  const places = wires.insertRepeaters(model);
  const delayNs = routedDelayNs(model, places);
  expect(places.size).toBe(12);
  expect(checkEquivalence(source, model).status).toBe('proved');
  expect(delayNs).toBeLessThan(bareNs / 2);
  expect(Math.abs(Math.log(delayNs / wires.budgetFor(12.5 * wires.segmentUm, 0).delayNs))).toBeLessThan(0.3);
});
