import { expect, test } from 'vitest';
import { tablesOf } from '../formats/testing/circuits.ts';
import { readVerilog } from '../formats/verilog/read.ts';
import { link } from '../reading/link.ts';
import { Source } from '../reading/source.ts';
import { flatten } from './flatten.ts';
import { instancesOf, modelsBelow, ungroup, uniquify } from './hierarchy.ts';
import { AND, INVERTER } from './primitives.ts';

const design = () =>
  link(
    readVerilog(
      `module leaf(input a, b, output y); (* dont_touch *) nand g(y, a, b); endmodule
      module leaf_1(input a, b, output y); wire n; leaf p(a, b, n), q(n, a, y); endmodule
      module top(input a, b, output y, z); leaf_1 u(a, b, y), v(b, a, z); endmodule`,
      new Source('design.v'),
    ),
  );
const namesOf = (top) => modelsBelow(top).map(({ entity }) => entity.name);

test('once uniquified, a change to one instance reaches no other', () => {
  const shared = design();
  const [y, z] = tablesOf(flatten(shared));
  const top = uniquify(shared);
  expect(namesOf(top).sort()).toEqual(['leaf', 'leaf_1', 'leaf_1_1', 'leaf_2', 'leaf_3', 'leaf_4', 'top']);
  const [[, u]] = instancesOf(top);
  instancesOf(u)[1][1].rebind(0, AND);
  expect(tablesOf(flatten(top))).toEqual([y.replace(/./g, (bit) => String(1 - Number(bit))), z]);
  expect(tablesOf(flatten(shared))).toEqual([y, z]);
});

test('ungrouping a middle level keeps the function, the paths and the attributes', () => {
  const whole = design();
  const top = ungroup(whole, (parent, cell) => parent.master(cell).model.entity.name === 'leaf');
  expect(namesOf(top)).toEqual(['leaf', 'top']);
  expect(instancesOf(top).map(([cell]) => top.cellName(cell))).toEqual(['u/p', 'u/q', 'v/p', 'v/q']);
  const flat = flatten(top);
  expect(tablesOf(flat)).toEqual(tablesOf(flatten(whole)));
  expect(flat.cells().map((cell) => flat.isDontTouch(cell))).toEqual([true, true, true, true]);
  expect(namesOf(whole)).toEqual(['leaf', 'leaf_1', 'top']);
});

test('safe iteration sees neither new cells nor those removed before their turn', () => {
  const flat = flatten(design());
  const seen = [];
  for (const cell of flat.safeCells()) {
    seen.push(cell);
    flat.addGate(INVERTER, [0]);
    flat.removeCell(2);
  }
  expect(seen).toEqual([0, 1, 3]);
});
