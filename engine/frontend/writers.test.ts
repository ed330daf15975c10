import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Entity } from '../design/model.ts';
import { scalarPorts } from '../design/ports.ts';
import { writeBlif } from '../formats/blif/write.ts';
import { folderWith, parserOf, registersOf, tablesOf } from '../formats/testing/circuits.ts';
import { writeVerilog } from '../formats/verilog/write.ts';
import { builtInLibraryPath } from '../library/built-in/path.ts';
import { modelOf } from '../logic/network.ts';
import { needData, needTools, runTool } from '../testing/judges.ts';
import { randomAig } from '../testing/random-aig.ts';
import { readCircuit } from './circuit.ts';

const [blif, verilog] = [parserOf('blif'), parserOf('v')];

const AWKWARD = `.model 9/lives
.inputs wire 1(0) d[3] a//b\`c both
.outputs both y same logic zero one
.gate NAND2_X1 A=wire B=1(0) Y=g1
.gate NOR2_X1 A=g1 B=d[3] Y=y
.cname y
.conn y same
.conn a//b\`c logic
.names zero
.names one
1
.end`;
const AWKWARD_PORTS = ['wire', '1(0)', 'd[3]', 'a/_b_c', 'both', 'both_1', 'y', 'same', 'logic', 'zero', 'one'];

test('any names and any logic survive both formats', () => {
  const name = fc.oneof(fc.constantFrom('n5', 'n7', 'clock', 'NIL', 'a', 'a_1', 'module'), fc.string({ minLength: 1 }));
  const inputs = fc.uniqueArray(name, { minLength: 4, maxLength: 4 });
  const property = fc.property(fc.nat(), inputs, fc.array(name, { minLength: 3, maxLength: 3 }), (seed, ins, outs) => {
    const entity = new Entity(outs[0], scalarPorts(ins, outs));
    const model = modelOf({ entity, aig: randomAig(seed, 4, 8, 3), registers: [] });
    expect(tablesOf(verilog(writeVerilog(model)))).toEqual(tablesOf(model));
    expect(tablesOf(blif(writeBlif(model)))).toEqual(tablesOf(model));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('a netlist keeps its ports, buses and names, and is written the same way again', () => {
  const text = writeVerilog(
    verilog(`module m (output [0:1] y, input [4:3] d, output z);
      INV_X1 first (.A(d[4]), .Y(\\mid.dle )); xnor wide (y[0], d[3], d[4], \\mid.dle );
      assign y[1] = d[3], z = y[0]; endmodule`),
  );
  const read = verilog(text);
  expect(read.entity.ports.map(({ name }) => name)).toEqual(['y', 'd', 'z']);
  expect(text).toContain('INV_X1 first (.A(d[4]), .Y(\\mid.dle ));');
  expect(writeVerilog(read)).toBe(text);
  expect(tablesOf(blif(writeBlif(read)))).toEqual(['0101', '0101', '0101']);
  expect(writeBlif(read)).toContain('.gate INV_X1 A=d[4] Y=mid.dle\n.cname first');
});

test('registers keep their kind, and an implicit clock becomes the last port', () => {
  const latches = '.latch clock q 1\n.latch q r fe clock 0\n.latch r s al clock 3';
  const read = verilog(writeVerilog(blif(`.inputs clock\n.outputs q\n${latches}\n.end`)));
  expect(read.entity.ports.map(({ name }) => name)).toEqual(['clock', 'q', 'clock_1']);
  expect(registersOf(read)).toEqual(['rising clock_1 1', 'falling clock 0', 'low clock 3']);
});

test('a circuit with no outputs, or no ports, is still a module', (context) => {
  needTools(context, 'iverilog');
  for (const text of ['.inputs a\n.latch a q 0\n.end', '.model m\n.end']) {
    expect(runTool('iverilog', ['-o', 'sim', 'm.v'], folderWith({ 'm.v': writeVerilog(blif(text)) }))).toBe('');
  }
});

test('Icarus, Yosys and OpenSTA read awkward names and wiring, and see the same ports', (context) => {
  needTools(context, 'iverilog', 'yosys', 'sta');
  const stubs = ['NAND2_X1', 'NOR2_X1'].map((cell) => `module ${cell} (input A, B, output Y); endmodule\n`);
  const folder = folderWith({
    'm.v': writeVerilog(blif(AWKWARD)),
    'cells.v': stubs.join(''),
    'sta.tcl': `read_liberty {${builtInLibraryPath()}}\nread_verilog m.v\nlink_design _9_lives
      puts "[llength [all_inputs]] [llength [all_outputs]]"`,
  });
  expect(runTool('iverilog', ['-g2012', '-o', 'sim', 'm.v', 'cells.v'], folder)).toBe('');
  runTool('yosys', ['-qp', 'read_verilog m.v; write_json m.json'], folder);
  const { ports } = JSON.parse(readFileSync(join(folder, 'm.json'), 'utf8')).modules._9_lives;
  expect(Object.keys(ports).map((name) => name.replace(/^\\/, ''))).toEqual(AWKWARD_PORTS);
  expect([ports.both_1.bits, ports.same.bits, ports.one.bits]).toEqual([ports.both.bits, ports.y.bits, ['1']]);
  expect(runTool('sta', ['-no_splash', '-no_init', '-exit', 'sta.tcl'], folder).trim()).toBe('5 6');
});

test.for([
  'mcnc/Combinational/blif/C2670.blif',
  'mcnc/Combinational/blif/i2.blif',
  'mcnc/Combinational/blif/alu4.blif',
  'lgsynth91/blif/s344.blif',
  'lgsynth91/pla/misex2.pla',
  'iscas85/bench/c499.bench',
])('ABC finds %s unchanged by our BLIF, and by our Verilog read back', (file, context) => {
  needTools(context, 'berkeley-abc');
  const source = needData(context, `benchmarks/hdl-benchmarks/${file}`);
  const model = readCircuit(source);
  const folder = folderWith({ 'a.blif': writeBlif(model), 'b.blif': writeBlif(verilog(writeVerilog(model))) });
  // Verilog gives an implicit clock a port, which the source lacks.
  for (const ours of registersOf(model).length > 0 ? ['a.blif'] : ['a.blif', 'b.blif']) {
    expect(runTool('berkeley-abc', ['-q', `cec -n "${source}" ${ours}`], folder)).toContain('Networks are equivalent');
  }
});
