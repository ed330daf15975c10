import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { needCurrentAbc, needCurrentYosys, needTools, runTool, scratchFolder } from '../../engine/testing/judges.ts';
import { checkEquivalence } from '../../engine/verify/equivalence.ts';
import { generatedFile } from '../../suites/generators/generate.ts';
import { answerText, connectImplicitClock, formatOf, parseAnswer } from './answer.ts';
import { countLogic } from './count-logic.ts';

const conditions = loadConditions({});
const read = (file) => parseAnswer(answerText(file), file, conditions);
const countsOf = (file) => countLogic(read(file), formatOf(answerText(file)) === 'aiger');

test('buffers and constants are free, and an inverter takes a LUT', () => {
  const blif = `.model m\n.inputs a b c\n.outputs y z same one\n.names a b n\n10 1\n.names n c a y\n1-1 1\n01- 1
.names y z\n0 1\n.names z same\n1 1\n.names one\n1\n.latch same q 0\n.end\n`;
  expect(countLogic(parseAnswer(blif, 'm.v', conditions), false)).toEqual({
    nodes: 2,
    luts: 3,
    lutInputs: 3,
    levels: 3,
    registers: 1,
  });
});

test("a register's enable and reset take no LUT, but other logic in its statement does", () => {
  const countOf = (statement) => {
    const text = `module m(c, r, e, a, b, q); input c, r, e, a, b; output reg q; always @(posedge c) ${statement} endmodule`;
    return countLogic(parseAnswer(text, 'm.v', conditions), false).luts;
  };
  expect(['if (!r) q <= 0; else if (e) q <= a;', 'q <= a ^ b ^ e;', 'q <= e ? a : b;'].map(countOf)).toEqual([0, 1, 1]);
});

test.for(['packaged', 'current'])("the counts are those of ABC's print_stats (%s)", (age, context) => {
  if (age === 'packaged') needTools(context, 'berkeley-abc');
  const abc = age === 'packaged' ? 'berkeley-abc' : needCurrentAbc(context);
  const folder = scratchFolder();
  const script = `read "${generatedFile({ multiplier: { bits: 6 } })}"; strash; dc2; print_stats; write_aiger m.aig;
    if -K 5; print_stats; write_blif m.blif; write_verilog m.v`.replaceAll('\n', ' ');
  const [aig, mapped] = runTool(abc, ['-s', '-c', script], folder).matchAll(/ a?nd = *(\d+).*lev = *(\d+)/g);
  expect(countsOf(join(folder, 'm.aig'))).toEqual({ nodes: Number(aig[1]), levels: Number(aig[2]), registers: 0 });
  for (const file of ['m.blif', 'm.v']) {
    const counts = { luts: Number(mapped[1]), lutInputs: 5, levels: Number(mapped[2]) };
    expect(countsOf(join(folder, file))).toMatchObject(counts);
  }
});

const RTL = `module m(input clk, rst, en, input [3:0] a, output reg [3:0] q, output y);
always @(posedge clk) if (rst) q <= 0; else if (en) q <= q + a;
assign y = ^(a & q);\nendmodule\n`;

test.for(['packaged', 'current'])("each of Yosys's ways to write LUTs gives its own count (%s)", (age, context) => {
  if (age === 'packaged') needTools(context, 'yosys');
  const yosys = age === 'packaged' ? 'yosys' : needCurrentYosys(context);
  const folder = scratchFolder();
  writeFileSync(join(folder, 'rtl.v'), RTL);
  const script = `read_verilog rtl.v; synth; write_blif gates.blif; abc -lut 4; opt_clean; write_verilog shifts.v;
    write_verilog -noexpr cells.v; write_blif names.blif; write_blif -icells -param cells.blif;
    dffunmap; lut2mux; aigmap; write_aiger -symbols m.aig`;
  runTool(yosys, ['-q', '-p', script], folder);
  const luts = readFileSync(join(folder, 'cells.v'), 'utf8').split('\\$lut ').length - 1;
  expect(luts).toBeGreaterThan(5);
  const source = read(join(folder, 'gates.blif'));
  const { levels } = countsOf(join(folder, 'names.blif'));
  for (const file of ['shifts.v', 'cells.v', 'names.blif', 'cells.blif'].map((name) => join(folder, name))) {
    expect(countsOf(file)).toMatchObject({ luts, lutInputs: 4, levels, registers: 4 });
    expect(checkEquivalence(source, read(file)).status).toBe('proved');
  }
  const aig = read(join(folder, 'm.aig'));
  connectImplicitClock(aig, () => source);
  const clocks = aig.cells().flatMap((cell) => (aig.master(cell).kind === 'register' ? aig.inputNet(cell, 1) : []));
  expect(clocks.map((net) => aig.entity.inputNames[net])).toEqual(Array(4).fill('clk'));
});
