import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isMapped } from '../design/mapped.ts';
import type { Model } from '../design/model.ts';
import { folderWith, library, parserOf, tablesOf } from '../formats/testing/circuits.ts';
import { builtInLibraryPath } from '../library/built-in/path.ts';
import { networkOf } from '../logic/lower.ts';
import { CircuitSimulator } from '../logic/simulation/circuit-simulator.ts';
import { Random } from '../support/random.ts';
import { needTools, runTool } from '../testing/judges.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { readCircuit } from './circuit.ts';

const RTL = `
module step (input [3:0] a, b, output [3:0] y); assign y = a < b ? a + b : a ^ 4'd9; endmodule
module top (input clk, rst, en, input [3:0] d, output reg [3:0] q, output [5:0] y);
  wire [3:0] next;
  initial q = \`START;
  step s (q, d, next);
  always @(posedge clk) if (rst) q <= 4'd3; else if (en) q <= next;
  assign y = {2'b10, d[0], q[1], next[1:0]};
endmodule`;

/** Runs the model beside integer arithmetic, in one lane. Ports go by name. */
function expectBehavesAsRtl(model: Model, start: number) {
  const simulator = new CircuitSimulator(networkOf(model), 1);
  const random = new Random(1);
  const bitOf = (words: Record<string, number>, name: string) => {
    const [, bus, index = 0] = /^(\w+)(?:\[(\d)\])?$/.exec(name) ?? [];
    return (words[bus] >> Number(index)) & 1;
  };
  for (let cycle = 0, q = start; cycle < 200; cycle++) {
    const inputs = { clk: 0, rst: Number(random.below(16) === 0), en: random.below(2), d: random.below(16) };
    const next = (q < inputs.d ? q + inputs.d : q ^ 9) & 15;
    const y = 32 | ((inputs.d & 1) << 3) | ((q & 2) << 1) | (next & 3);
    const rows = simulator.step(model.entity.inputNames.map((name) => Int32Array.of(bitOf(inputs, name))));
    expect(rows.map(([word]) => word & 1)).toEqual(model.entity.outputNames.map((name) => bitOf({ q, y }, name)));
    q = inputs.rst ? 3 : inputs.en ? next : q;
  }
  expect(model.outputs).toHaveLength(10);
}

const MAP = 'dfflibmap -liberty cells.lib; abc -liberty cells.lib; opt_clean';

test.for<[string, string, number]>([
  ['write_verilog', 'out.v', 5],
  ['flatten; write_verilog -noattr', 'out.v', 5],
  ['write_verilog -noexpr', 'out.v', 5],
  ['abc -g gates,AOI3,OAI3,AOI4,OAI4,NMUX; opt_clean; write_verilog -noexpr', 'out.v', 5],
  [`${MAP}; write_verilog`, 'out.v', 0],
  ['write_blif', 'out.blif', 0],
  ['dffunmap; write_blif -cname -attr', 'out.blif', 5],
  [`${MAP}; write_blif -gates`, 'out.blif', 0],
  ['flatten; dffunmap; aigmap; write_aiger -symbols', 'out.aig', 5],
])("Yosys's output reads untouched: %s", ([script, file, start], context) => {
  needTools(context, 'yosys');
  const folder = folderWith({ 'top.v': RTL, 'cells.lib': readFileSync(builtInLibraryPath()) });
  runTool('yosys', ['-qp', `read_verilog -DSTART=${start} top.v; synth -top top; ${script} ${file}`], folder);
  const model = readCircuit(join(folder, file), { library });
  expectBehavesAsRtl(model, start);
  expect(isMapped(model)).toBe(script.includes('dfflibmap'));
});

test("Yosys's registers with a set or reset act as the RTL that they came from", (context) => {
  needTools(context, 'yosys');
  const folder = folderWith({
    'top.v': `module top (input c, d, e, r, s, output reg p, q, u);
      always @(posedge c or negedge r) if (!r) p <= 1; else p <= d;
      always @(negedge c or posedge r) if (r) q <= 0; else if (!e) q <= d;
      always @(posedge c or posedge r or negedge s) if (r) u <= 0; else if (!s) u <= 1; else u <= d;
    endmodule`,
  });
  runTool('yosys', ['-qp', 'read_verilog top.v; synth; write_blif out.blif'], folder);
  const text = readFileSync(join(folder, 'out.blif'), 'utf8');
  const verdictOn = (blif) => checkEquivalence(readCircuit(join(folder, 'top.v')), parserOf('blif')(blif)).status;
  expect([verdictOn(text), verdictOn(text.replace('$_DFF_PN1_', '$_DFF_PN0_'))]).toEqual(['proved', 'mismatch']);
});

const LOGIC = '.names a b c(1) y\n1-0 1\n011 1\n.names a w\n1 1\n.names k\n1\n.names y b z\n10 1\n01 1\n.end\n';

test.for([
  ['strash; write_verilog', 'out.v'],
  ['strash; map; write_verilog', 'out.v'],
  ['strash; map; write_blif', 'out.blif'],
  ['strash; if -K 3; write_bench', 'out.bench'],
  ['strash; write_aiger -s', 'out.aig'],
  ['collapse; write_pla', 'out.pla'],
])("ABC's output reads untouched: %s", ([script, file], context) => {
  needTools(context, 'berkeley-abc');
  const logic = `.model m.1\n.inputs a b c(1)\n.outputs y w k z\n${LOGIC}`;
  const source = file.endsWith('bench') ? logic.replaceAll('c(1)', 'c') : logic;
  const folder = folderWith({ 'in.blif': source, 'cells.lib': readFileSync(builtInLibraryPath()) });
  runTool('berkeley-abc', ['-q', `read_lib cells.lib; read in.blif; ${script} ${file}`], folder);
  expect(tablesOf(readCircuit(join(folder, file), { library }))).toEqual(
    tablesOf(readCircuit(join(folder, 'in.blif'))),
  );
});

test("ABC's registers in Verilog keep their initial values", (context) => {
  needTools(context, 'berkeley-abc');
  const folder = folderWith({ 'in.blif': '.model m\n.inputs a\n.outputs q\n.latch a p 1\n.latch p q 0\n.end\n' });
  runTool('berkeley-abc', ['-q', 'read in.blif; write_verilog out.v'], folder);
  const simulator = new CircuitSimulator(networkOf(readCircuit(join(folder, 'out.v'))), 1);
  const zeros = [Int32Array.of(0), Int32Array.of(0)];
  expect([0, 1, 2].map(() => simulator.step(zeros)[0][0] & 1)).toEqual([0, 1, 0]);
});
