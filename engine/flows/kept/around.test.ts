import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { modelsBelow } from '../../design/hierarchy.ts';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { expectSameInIcarus, readRtlText, useInstalledYosys } from '../../logic/words/testing/icarus.ts';
import { placementFaults } from '../../physical/placement/faults.ts';
import { technologyOf } from '../../physical/technology.ts';
import { needTools } from '../../testing/judges.ts';
import { builtIn, osu018 } from '../../testing/netlists.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { FLOW_NAMES, makesLayout } from '../flow-table.ts';
import { synthesize } from '../synthesize.ts';

const { library } = builtIn;
const cellsOf = (model) => new Map(model.cells().map((cell) => [model.cellName(cell), model.libraryCell(cell)?.name]));

/** Left to itself, any flow would drop or shrink each marked thing. */
const MARKED = `
module delay(input a, output y); wire n; INV_X8 first(.A(a), .Y(n)); INV_X8 second(.A(n), .Y(y)); endmodule
module top(input clk, input [2:0] a, output [3:0] y);
  wire big, slow, q;
  (* keep *) wire both;
  (* dont_touch *) BUF_X8 heavy(.A(a[0]), .Y(big));
  (* keep *) NAND2_X4 spare(.A(a[1]), .B(1'b0), .Y());
  (* dont_touch = "true" *) delay line(a[1], slow);
  (* dont_touch *) DFF_X4 flop(.D(y[0]), .CK(clk), .Q(q));
  assign both = big & slow;
  assign y = {a[2], q ^ a[2], both | (big & ~slow), both & a[2]};
endmodule`;

test.for(FLOW_NAMES)('what is marked survives the flow %s', { timeout: 60_000 }, async (flow) => {
  const source = parseCircuit(MARKED, 'marked.v', { library });
  const { netlist, notes } = await synthesize(source, builtIn, { flow, effort: 'low', verify: true });
  expect(notes).toContain('the netlist is proved equal to its source');
  const text = writeVerilog(netlist);
  const written = parseCircuit(text, 'netlist.v', { library });
  const expected = {
    heavy: 'BUF_X8',
    spare: 'NAND2_X4',
    'line/first': 'INV_X8',
    'line/second': 'INV_X8',
    flop: 'DFF_X4',
  };
  expect(Object.fromEntries(cellsOf(written))).toMatchObject(expected);
  expect(text).toContain('(* keep *) wire both;');
  expect(checkEquivalence(source, written).status).toBe('proved');
  expect(measure(written, builtIn).area).toBeCloseTo(measure(netlist, builtIn).area);
  if (makesLayout(flow)) expect(placementFaults(netlist, technologyOf(builtIn))).toEqual([]);
  else expect(text).toContain('module delay');
});

const PIPELINE = `
module stage #(parameter STEP = 1) (input clk, rst_n, input [3:0] a, output reg [3:0] q, output [3:0] sum);
  assign sum = a + q + STEP;
  always @(posedge clk or negedge rst_n) if (!rst_n) q <= 4'b0011; else q <= sum;
endmodule
module flip(input [3:0] a, output [3:0] y); assign y = ~a; endmodule
module pipeline(input clk, rst_n, input [3:0] a, output [3:0] y, held);
  wire [3:0] first, second;
  stage one(clk, rst_n, a, held, first), two(clk, rst_n, first, , second);
  flip last(second, y);
endmodule`;

test('a hierarchy that is kept comes out as modules, and meets a limit that spans them', {
  timeout: 60_000,
}, async (context) => {
  needTools(context, 'iverilog');
  useInstalledYosys(context);
  const source = readRtlText(PIPELINE, { keepHierarchy: true, ungroup: ['flip'] });
  const fastest = measure((await synthesize(source, builtIn, { goal: 'delay', effort: 'low' })).netlist, builtIn);
  const maxDelayNs = 1.25 * fastest.delayNs;
  const { netlist } = await synthesize(source, builtIn, { goal: 'area', maxDelayNs, effort: 'low' });
  expect(
    modelsBelow(netlist.hierarchy)
      .map(({ entity }) => entity.name)
      .sort(),
  ).toEqual(['pipeline', 'stage', 'stage_1']);
  const { delayNs, area } = measure(netlist, builtIn);
  expect(delayNs).toBeLessThanOrEqual(maxDelayNs);
  expect(area).toBeLessThan(fastest.area);
  expectSameInIcarus(PIPELINE, netlist, { leastKnown: 0.95 });
});

test('a z at an output gets a three-state cell, and a proof tells it from 0 and from 1', {
  timeout: 60_000,
}, async (context) => {
  needTools(context, 'iverilog');
  const conditions = loadConditions(osu018(context));
  const rtl = "module pad(input [1:0] a, oe, output [1:0] y);\nassign y = &oe ? a + 2'd1 : 2'bz;\nendmodule";
  const source = readRtlText(rtl);
  const { netlist } = await synthesize(source, conditions, { effort: 'low' });
  expectSameInIcarus(rtl, netlist, { leastKnown: 1 });
  expect(measure(netlist, conditions).cellUsage).toContainEqual(expect.objectContaining({ cell: 'TBUFX1', count: 2 }));
  expect(checkEquivalence(source, netlist).status).toBe('proved');
  for (const level of ["2'b00", "2'b11"]) {
    const driven = parseCircuit(rtl.replace("2'bz", level).replace("a + 2'd1", '{^a, ~a[0]}'), 'driven.v');
    expect(checkEquivalence(source, driven).status).toBe('mismatch');
  }
  await expect(synthesize(source, builtIn)).rejects.toThrow(/design\.v:2: y\[0\] needs a three-state buffer/);
});
