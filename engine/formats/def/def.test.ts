import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placementFaults } from '../../physical/placement/faults.ts';
import { placed } from '../../physical/routing/testing/placed.ts';
import { technologyOf } from '../../physical/technology.ts';
import { InputError } from '../../support/errors.ts';
import { builtIn, randomNetlist } from '../../testing/netlists.ts';
import { parseLef } from '../lef/read.ts';
import { SAMPLE_LEF } from '../lef/testing/sample.ts';
import { notesOf, parserOf } from '../testing/circuits.ts';
import { writeVerilog } from '../verilog/write.ts';
import { parseDef } from './read.ts';
import { SAMPLE_DEF, SAMPLE_NETLIST } from './testing/sample.ts';
import { writeDef } from './write.ts';

const technology = parseLef([{ file: 'a.lef', text: SAMPLE_LEF }]);
const parseVerilog = (text) => parserOf('v')(text, { library: builtIn.library });

function read(def, options = {}) {
  const model = parseVerilog(SAMPLE_NETLIST);
  model.placement = parseDef(def, 'a.def', model, technology, options);
  return model;
}

test("another tool's layout: its units, bus marks, rows, rules and escapes", () => {
  const model = read(SAMPLE_DEF);
  const { placement } = model;
  expect(placement.floor).toEqual({
    die: { left: -1, bottom: 0, right: 7, top: 10 },
    core: { left: 0, bottom: 1, right: 6, top: 9 },
    rowCount: 2,
    inputs: [
      { x: 1, y: 0 },
      { x: 2, y: 0 },
    ],
    outputs: [{ x: 7, y: 6 }],
  });
  expect([placement.boxOf(0), placement.orientationOf(0)]).toEqual([{ left: 0.5, bottom: 1, right: 2, top: 5 }, 'S']);
  expect([...placement.widelySpaced].map((net) => model.netName(net))).toEqual(['n']);
  expect(placementFaults(model, technology)).toEqual([]);
  expect(notesOf((options) => read(SAMPLE_DEF, options)).join()).toMatch(/"FILL".*"TAP"/);
  expect(writeDef(model, technology)).toContain('ROW row0 unit 0 2000 FS DO 12');
});

test('without rows, the core is what the cells and fillers cover', () => {
  expect(read(SAMPLE_DEF.replace(/^ROW.*/gm, '')).placement.floor.core).toEqual({
    left: 0,
    bottom: 1,
    right: 4.5,
    top: 9,
  });
});

test.each([
  ['FIXED ( 300 500 ) N', 'FIXED ( 100 100 ) FS', 'cells u/1[0] and v overlap'],
  ['FIXED ( 300 500 ) N', 'UNPLACED', 'cell v is not placed'],
  ['( 300 500 )', '( 300 400 )', 'cell v is not on a row'],
  ['( 300 500 )', '( 310 500 )', 'cell v is not on a site'],
  ['( 300 500 )', '( 500 500 )', 'cell v is outside the core'],
  ['( 300 500 )', '( 900 500 )', 'cell v is outside the die'],
  ['( 300 500 ) N', '( 100 500 ) FE', 'cell v does not have the outline of an upright INV_X1'],
  ['( 300 500 ) N', '( 300 500 ) FS', 'is upside down in its row'],
  ['( 200 0 )', '( 100 0 )', 'ports a[0] and a[1] are in the same place'],
  ['( 700 600 )', '( 800 600 )', 'port y is outside the die'],
])('%s as %s is read, and is a fault', (part, replacement, fault) => {
  expect(placementFaults(read(SAMPLE_DEF.replace(part, replacement)), technology)).toEqual([
    expect.stringContaining(fault),
  ]);
});

test.each([
  ['- v INV_X1', '- w INV_X1', 'a.def:15: component "w" is not in the netlist'],
  ['- v INV_X1', '- v FILL', 'a.def:15: component "v" is a "FILL", but a INV_X1 in the netlist'],
  ['- fill FILL', '- v INV_X1', 'a.def:17: component "v" stands twice'],
  ['( 50 100 ) S ;', '( 50 100 ) S', 'a.def:15: expected "+" or ";"'],
  ['( 50 100 ) S', '( 50 100 ) UP', 'a.def:14: expected an orientation'],
  ['- y + NET', '- z + NET', 'port "y" is not among the PINS'],
  ['+ PLACED ( 200 0 ) E', '', 'a.def:22: port "a[1]" is not placed'],
  [/^UNITS.*/m, '', 'no UNITS'],
  ['( 700 1000 )', '( 1e12 1000 )', 'limit'],
])('%s as %j is refused', (part, replacement, message) => {
  expect(() => read(SAMPLE_DEF.replace(part, replacement))).toThrow(message);
});

test('a file that is cut off anywhere is refused', () => {
  for (let end = 0; end < SAMPLE_DEF.length - 1; end += 5)
    expect(() => read(SAMPLE_DEF.slice(0, end))).toThrow(InputError);
});

test('our layouts come back exactly, also onto the netlist as read from its Verilog', () => {
  const derived = technologyOf(builtIn);
  const property = fc.property(fc.nat(), fc.nat(3), (seed, registers) => {
    const model = placed(randomNetlist(seed, { registers }));
    model.placement.widelySpaced.add(0);
    const def = writeDef(model, derived);
    const back = parseDef(def, 'a.def', model, derived);
    const placesIn = (placement) =>
      model
        .cells()
        .filter((cell) => model.libraryCell(cell))
        .map((cell) => [placement.boxOf(cell), placement.orientationOf(cell)]);
    expect([back.floor, back.widelySpaced, placesIn(back)]).toEqual([
      model.placement.floor,
      model.placement.widelySpaced,
      placesIn(model.placement),
    ]);
    const again = parseVerilog(writeVerilog(model));
    again.placement = parseDef(def, 'a.def', again, derived);
    expect(writeDef(again, derived)).toBe(def);
  });
  fc.assert(property, { seed: 1, numRuns: 6 });
});

test('ports on one net, constants, and names that DEF would misread', () => {
  const model = parseVerilog(`module top (a, \\b[0] , same, one, VDD, y); input a, \\b[0] ; output same, one, VDD, y;
    NAND2_X1 PIN (.A(\\b[0] ), .B(1'b0), .Y(VDD)); INV_X1 \\#1;/ (.A(VDD), .Y(y)); assign same = a, one = 1'b1; endmodule`);
  const derived = technologyOf(builtIn);
  const def = writeDef(placed(model), derived);
  for (const part of [
    '- same + NET a +',
    '- a\n  ( PIN a ) ( PIN same ) ;',
    '- one + NET VDD_1 +',
    '- VDD_1 ( * VDD ) + USE POWER',
    '- VSS\n  ( \\PIN B ) ;',
    '- b\\[0\\] + NET b\\[0\\] +',
    '- \\#1\\;\\/ INV_X1',
  ]) {
    expect(def).toContain(part);
  }
  model.placement = parseDef(def, 'a.def', model, derived);
  expect(writeDef(model, derived)).toBe(def);
});
