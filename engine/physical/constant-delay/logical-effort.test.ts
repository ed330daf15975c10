import { expect, test } from 'vitest';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { sky130 } from '../../testing/netlists.ts';
import { LogicalEffort } from './logical-effort.ts';
import { areaAt, Scalings } from './scaling.ts';
import { toyCell } from './testing/netlists.ts';

const inverter = toyCell('INV', { pinFf: 3, resistances: [1, 1], parasiticNs: 2 });

test("van Ginneken's figure 4A: an inverter of 3 units of input has a typical load, and a τ, of 10.8", () => {
  const efforts = new LogicalEffort(inverter);
  expect(efforts.effortDelayNs).toBeCloseTo(10.8);
  expect(efforts.of(inverter).loadFf).toBeCloseTo(10.8);
  expect(efforts.of(inverter).delaysNs[0]).toBeCloseTo(2 + 10.8);
});

test('his figure 4B: a NOR of equal transistors has typical loads of 2.7 rising and 10.8 falling', () => {
  const { edgeLoadsFf } = new LogicalEffort(inverter).of(toyCell('NOR', { inputs: 2, resistances: [4, 1] }));
  expect(edgeLoadsFf).toEqual([expect.closeTo(2.7), expect.closeTo(10.8)]);
});

test("continuous sizes follow sky130hd's cells: a buffer's pin hardly grows, and an inverter's does", (context) => {
  const { library } = loadConditions(sky130(context));
  const scalings = new Scalings(library, 'library');
  const [inv, buf, nand] = ['inv_1', 'buf_1', 'nand2_1'].map((name) =>
    scalings.of(library.cells.get(`sky130_fd_sc_hd__${name}`)),
  );
  expect(inv.fixedPinShare).toBeLessThan(0.1);
  expect(buf.fixedPinShare).toBeGreaterThan(0.7);
  for (const [k, cell] of nand.ladder.cells.entries()) {
    expect(Math.abs(areaAt(nand, nand.ladder.sizes[k]) / cell.area - 1)).toBeLessThan(0.15);
  }
});
