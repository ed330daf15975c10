import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openStaDelaysNs } from '../../analysis/timing/testing/opensta.ts';
import { withRandomWires } from '../../analysis/timing/testing/wires.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { wireCapacitanceFf } from '../../design/wire.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { Random } from '../../support/random.ts';
import { needTools } from '../../testing/judges.ts';
import { builtIn, randomNetlist } from '../../testing/netlists.ts';
import { writeVerilog } from '../verilog/write.ts';
import { parseSpef } from './read.ts';
import { SAMPLE_NETLIST, SAMPLE_SPEF } from './testing/sample.ts';
import { writeSpef } from './write.ts';

const netlistOf = (text) => parseCircuit(text, 'top.v', builtIn);
const delayOf = (model) => new Timer(model, builtIn).delayNs();
const rounded = (values) => Array.from(values, (value) => Number(value.toFixed(9)));

function readBack(netlist, notes = []) {
  const copy = netlistOf(writeVerilog(netlist));
  parseSpef(writeSpef(netlist), 'top.spef', copy, { onNote: (note) => notes.push(note) });
  return copy;
}

test('a written netlist and its SPEF read back with the same timing', () => {
  fc.assert(
    fc.property(fc.nat(), fc.nat(3), (seed, registers) => {
      const netlist = withRandomWires(randomNetlist(seed, { registers }), new Random(seed));
      const notes = [];
      expect(delayOf(readBack(netlist, notes))).toBeCloseTo(delayOf(netlist), 5);
      expect(notes).toEqual([]);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('OpenSTA and our reader find every name, however odd', (context) => {
  needTools(context, 'sta');
  const netlist = netlistOf(String.raw`module top(\1GAT(0) , d, \22 , \q[1] , same, through);
    input \1GAT(0) ; input [0:1] d; output \22 , \q[1] , same, through;
    wire \a/b.c , \n[3] , \x:y ;
    NAND2_X1 \u1/g[0] (.A(\1GAT(0) ), .B(d[0]), .Y(\a/b.c ));
    INV_X1 \7 (.A(\a/b.c ), .Y(\n[3] ));
    INV_X1 \g*1 (.A(\n[3] ), .Y(\x:y ));
    INV_X1 \$auto$1 (.A(\x:y ), .Y(\22 ));
    NOR2_X1 h(.A(\22 ), .B(d[1]), .Y(\q[1] ));
    assign same = \q[1] , through = d[1];
  endmodule`);
  const idealNs = delayOf(netlist);
  withRandomWires(netlist, new Random(1));
  expect(delayOf(netlist)).toBeGreaterThan(1.5 * idealNs);
  expect(delayOf(readBack(netlist))).toBeCloseTo(delayOf(netlist), 5);
  expect(delayOf(netlist) / openStaDelaysNs([netlist], {}, undefined, [writeSpef(netlist)])[0]).toBeCloseTo(1, 2);
});

test("an extractor's file: name map, units, delimiters, corners, coupling, a loop and a reduced net", () => {
  const [model, notes] = [netlistOf(SAMPLE_NETLIST), []];
  parseSpef(SAMPLE_SPEF, 'top.spef', model, { onNote: (note) => notes.push(note) });
  const wire = model.wire(model.outputNet(0));
  expect([...wire.parents]).toEqual([-1, 0, 1, 1]);
  expect(rounded(wire.resistancesKohm)).toEqual([0, 0.1, 0.2, 0.3]);
  expect(rounded(wire.capacitancesFf)).toEqual([0, 2, 3, 4]);
  expect(wire.taps).toEqual([
    { node: 3, cell: 1, index: 1 },
    { node: 2, cell: 1, index: 0 },
  ]);
  expect([0, model.outputs[0]].map((net) => wireCapacitanceFf(model.wire(net)))).toEqual([5, 6]);
  expect(notes).toEqual([
    expect.stringMatching(/^top.spef:19: .*loop of resistors/),
    expect.stringMatching(/^top.spef:42: a reduced net/),
    `top.spef: 1 of the netlist's nets are not in the file, such as "a[1]"`,
  ]);
});

test.for([
  ['*SPEF', 'module', /:1: this is not SPEF/],
  ['*C_UNIT 1 PF', '', /:19: the header has no \*C_UNIT/],
  ['1 PF', '1 MF', /:8: "1 MF" is not a value of \*C_UNIT/],
  ['*I *2|Y', '*I *9|Y', /:22: "\*9" is not in the name map/],
  ['*I h|A I', '*I h|Y O', /:23: "h\|Y" is not on the net "u\/n\[0\]"/],
  ['h|A 20', 'h|A 1e99', /:31: no chip has a value of 1e\+99/],
  ['h|A 20', 'h|A 2,0', /:31: expected a number, found "2,0"/],
  [/\*END\n$/, '', /:45: the file is cut off/],
  [/\*D_NET[\s\S]*/, '*D_NET other 1\n*END', /:19: the file has no net of top/],
])('%s as %s is refused, and leaves the model alone', ([from, to, message]) => {
  const model = netlistOf(SAMPLE_NETLIST);
  expect(() => parseSpef(SAMPLE_SPEF.replace(from, to), 'top.spef', model)).toThrow(message);
  expect(model.wire(model.outputNet(0))).toBeUndefined();
});
