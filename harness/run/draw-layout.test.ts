import { expect, test } from 'vitest';
import { measure } from '../../engine/analysis/measure.ts';
import { routeGlobally } from '../../engine/physical/routing/route.ts';
import { addInverter, feedThroughs, toyTechnology } from '../../engine/physical/routing/testing/toy-layout.ts';
import { mean } from '../../engine/support/statistics.ts';
import { builtIn } from '../../engine/testing/netlists.ts';
import { drawingSchema, MAX_DRAWING_BYTES } from '../records/drawing.ts';
import { drawLayout } from './draw-layout.ts';

/** A chain of inverters on every other site of a square die, from its lower left corner. */
function drawnChain(length, sideUm) {
  const model = feedThroughs(sideUm, [[0, 1, sideUm, 1]]);
  let net = 0;
  for (let k = 0; k < length; k++) net = addInverter(model, net, [(2 * k) % sideUm, 2 * Math.floor((2 * k) / sideUm)]);
  model.setOutput(0, net);
  const drawing = drawLayout(model, routeGlobally(model, toyTechnology()), measure(model, builtIn).criticalPath);
  expect(drawingSchema.parse(drawing)).toEqual(drawing);
  expect(Buffer.byteLength(JSON.stringify(drawing))).toBeLessThanOrEqual(MAX_DRAWING_BYTES);
  return drawing;
}

test('a small layout is drawn whole, with the critical path from pin to pin', () => {
  const { unitUm, width, cells, ports, wires, path, utilisation } = drawnChain(2, 10);
  expect({ unitUm, width, utilisation }).toEqual({ unitUm: 0.02, width: 500, utilisation: 0.04 });
  expect(cells.map(([, , box]) => box)).toEqual([
    [0, 0, 50, 100],
    [100, 0, 50, 100],
  ]);
  expect(ports).toEqual([
    ['a0', 'input', 0, 50],
    ['y0', 'output', 500, 50],
  ]);
  expect(wires).toHaveLength(3);
  expect(path[1]).toMatchObject({ cell: { box: [0, 0, 50, 100] }, at: [38, 25], runs: [38, 25, 113, 25] });
  expect(path[2].runs.slice(-2)).toEqual([500, 50]);
});

test('a larger one loses its other wires, and then its cells, to stay within the bound', () => {
  const larger = drawnChain(6400, 160);
  expect([larger.cells?.length, larger.wires, larger.density]).toEqual([6400, undefined, undefined]);
  const huge = drawnChain(14_400, 240);
  expect([huge.cells, huge.skippedSteps + huge.path.length]).toEqual([undefined, 14_401]);
  expect(mean(huge.density.percents)).toBe(50);
}, 30_000);
