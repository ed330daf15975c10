import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { bare, CLOCKED, domains, under } from '../../analysis/timing/testing/constrained.ts';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { greedySizer } from '../../methods/greedy-sizing/sizer.ts';
import { jointSizer } from '../../methods/joint-buffering/sizer.ts';
import { sizeNetlist } from '../../optimise/sizing/sizer.ts';
import { randomCircuit } from '../../testing/netlists.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';
import { synthesize } from '../synthesize.ts';

const source = () => randomCircuit(3, { gates: 70, registers: 3 });

/** One input is late, one output is heavily loaded, and the paths from one register have two cycles. */
const sdcAt = (periodNs) => `create_clock -period ${periodNs} clk
  set_input_delay -clock clk 0 a*
  set_input_delay -clock clk 0.25 a1
  set_driving_cell -lib_cell INV_X2 a*
  set_output_delay -clock clk 0.05 y*
  set_load 60 y0
  set_multicycle_path 2 -from q0_reg
  set_timing_derate -late 1.05
  set_max_fanout 4
  set_dont_use [get_lib_cells */NOR2*]`;

test.for(['default', 'baseline', 'joint-buffering'])('%s meets an SDC file', async (flow) => {
  const circuit = source();
  const relaxed = await synthesize(circuit, under(sdcAt(9), circuit), { flow, effort: 'low' });
  const sdc = sdcAt(0.85 * measure(relaxed.netlist, under(sdcAt(9), circuit)).delayNs);
  const conditions = under(sdc, circuit);
  const { netlist } = await synthesize(circuit, conditions, { flow, effort: 'low' });
  const figures = measure(netlist, conditions);
  expect(figures.violations).toEqual([]);
  expect(figures.cellUsage.filter(({ cell }) => cell.startsWith('NOR2'))).toEqual([]);
  expect(checkEquivalence(circuit, netlist).status).toBe('proved');
  // The same file fits the written netlist.
  const [written, notes] = [parseCircuit(writeVerilog(netlist), 'out.v', bare), []];
  expect(measure(written, under(sdc, written, bare, notes)).slackNs).toBeCloseTo(figures.slackNs, 9);
  expect(notes).toEqual([]);
});

test.for([
  ['greedy', greedySizer()],
  ['joint', jointSizer({ effort: 'low' })],
])('the %s sizer leaves alone what is not to be touched, and what an exception names', ([, sizer]) => {
  const typesAfter = (more) => {
    const model = domains();
    const conditions = under(`${CLOCKED.replaceAll('-period 1', '-period 9')}set_load 1 y\n${more}`, model);
    for (const cell of model.cells()) {
      const { name } = model.libraryCell(cell);
      model.rebind(cell, { kind: 'library', cell: bare.library.cells.get(name.replace(/X\d$/, 'X4')) });
    }
    const { netlist } = sizeNetlist(model, sizer, { conditions, maxDelayNs: 9 });
    const types = new Map(netlist.cells().map((cell) => [netlist.cellName(cell), netlist.libraryCell(cell).name]));
    return ['slow2', 'u1', 'u6'].map((name) => types.get(name));
  };
  const kept = ['BUF_X4', 'NAND2_X4', 'NAND3_X4'];
  expect(typesAfter('').filter((type) => kept.includes(type))).toEqual([]);
  expect(typesAfter('set_dont_touch {slow2 u1}; set_false_path -through u6/B')).toEqual(kept);
});

test('a flow that dissolves a named pin says so', async () => {
  const model = domains();
  const conditions = under(`${CLOCKED}set_false_path -through u6/B -through ra1/Q`, model);
  const { notes } = await synthesize(model, conditions, { flow: 'baseline' });
  expect(notes).toEqual(['top.sdc names what synthesis has dissolved, so constraints on it no longer apply: "u6"']);
});
