import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applySdc } from '../../../constraints/sdc/read.ts';
import { parseCircuit } from '../../../frontend/circuit.ts';
import { loadConditions } from '../../../frontend/load-conditions.ts';
import { needTools, scratchFolder } from '../../../testing/judges.ts';
import { sky130 } from '../../../testing/netlists.ts';
import { measure } from '../../measure.ts';
import { indexOfSink, isOutputSink } from '../sinks.ts';
import { bare, CLOCKED, DOMAINS, domains, SDC_CASES, under } from '../testing/constrained.ts';
import { openStaSlacks } from '../testing/opensta.ts';
import { holdSlacksOf } from './hold.ts';

const CELLS = {
  DFF: 'dfxtp_1(.D(%),.CLK(%),.Q(%))',
  BUF: 'buf_1(.A(%),.X(%))',
  INV: 'inv_1(.A(%),.Y(%))',
  MUX2: 'mux2_1(.A0(%),.A1(%),.S(%),.X(%))',
  AOI21: 'a21oi_1(.A1(%),.A2(%),.B1(%),.Y(%))',
  NAND2: 'nand2_1(.A(%),.B(%),.Y(%))',
  NAND3: 'nand3_1(.A(%),.B(%),.C(%),.Y(%))',
  NOR2: 'nor2_1(.A(%),.B(%),.Y(%))',
  XOR2: 'xor2_1(.A(%),.B(%),.X(%))',
  AND2: 'and2_1(.A(%),.B(%),.X(%))',
};

/** The built-in library has no hold times. */
const IN_SKY130 = DOMAINS.replace(/(\w+)_X\d (\w+)\((.*)\);/g, (_, kind, name, pins) => {
  const nets = Array.from(pins.matchAll(/\((.*?)\)/g), ([, net]) => net);
  return `sky130_fd_sc_hd__${CELLS[kind].replace('(', ` ${name}(`).replace(/%/g, () => nets.shift())};`;
});

function inSky130(context) {
  needTools(context, 'sta');
  const spec = sky130(context);
  return { file: spec.liberty[0], conditions: { ...loadConditions(spec), driver: undefined, loadFf: 0 } };
}

test('hold slacks are those of OpenSTA, at every endpoint', (context) => {
  const { file, conditions } = inSky130(context);
  const kinds = [
    'clocks and port delays',
    'unequal periods',
    'waveforms',
    'a divided clock',
    'network latency',
    'source latency',
    'uncertainty',
    'clock transition',
    'delays by edge and bound',
    'added delays',
    'input transition',
    'false paths between clocks',
    'multicycle paths',
    'multicycle paths between clocks',
    'clock groups',
  ];
  const files = [
    ...kinds.map((kind) => SDC_CASES[kind]),
    `${CLOCKED}set_min_delay 0.5 -from ra0 -to rb0/D\nset_false_path -hold -to w`,
    // OpenSTA launches a register without a clock at 0, where we leave it untimed.
  ].map((sdc) => (sdc.includes('generated') ? sdc : `${sdc}\ncreate_clock -name h -period 2 [get_pins div/Q]`));
  const expected = openStaSlacks(
    files.map((sdc) => ({ verilog: IN_SKY130, sdc, isHold: true })),
    file,
  );
  const differences = files.flatMap((sdc, k) => {
    const model = parseCircuit(IN_SKY130, 'top.v', conditions);
    const nameOf = (sink) =>
      isOutputSink(sink)
        ? model.entity.outputNames[indexOfSink(sink)]
        : `${model.cellName(model.pinCell(indexOfSink(sink)))}/D`;
    const ours = new Map(
      Array.from(holdSlacksOf(model, under(sdc, model, conditions)), ([sink, ns]) => [nameOf(sink), ns]),
    );
    expect(expected[k].size).toBeGreaterThan(5);
    return [...new Set([...ours.keys(), ...expected[k].keys()])]
      .filter((end) => !(Math.abs(ours.get(end) - expected[k].get(end)) < 1e-4))
      .map((end) => `${kinds[k]}: ${end} has ${ours.get(end)?.toFixed(5)}, not ${expected[k].get(end)}`);
  });
  expect(differences).toEqual([]);
});

test('latches borrow, and gates on clocks and resets are checked, as in OpenSTA', (context) => {
  const { file, conditions } = inSky130(context);
  const flop = (name, clock, d, q) => `$dfxtp_1 ${name}(.CLK(${clock}), .D(${d}), .Q(${q}));`;
  const slow = (from, to) => `$dlygate4sd3_1 to_${to}(.A(${from}), .X(${to}));`;
  const bodies = [
    `${slow('a', 'b')} $dlxtp_1 l(.GATE(clk), .D(b), .Q(c)); ${flop('r1', 'clk', 'c', 'q')}`,
    `${slow('a', 'b')} $dlxtn_1 l(.GATE_N(clk), .D(b), .Q(c)); ${slow('c', 'e')} ${flop('r1', 'clk', 'e', 'q')}`,
    `${slow('a', 'b')} $and2_1 g(.A(clk), .B(b), .X(c)); ${flop('r1', 'c', 'd', 'q')}`,
    `${slow('a', 'b')} $or2_1 g(.A(clk), .B(b), .X(c)); ${flop('r1', 'c', 'd', 'q')}`,
    `${slow('a', 'b')} $dlclkp_1 g(.CLK(clk), .GATE(b), .GCLK(c)); ${flop('r1', 'c', 'd', 'q')}`,
    `${slow('a', 'b')} $dfrtp_1 r1(.CLK(clk), .RESET_B(b), .D(d), .Q(q));`,
  ];
  const sdc = 'create_clock -period 1.2 [get_ports clk]';
  const netlists = bodies.map((body) =>
    `module m(clk, d, q); input clk, d; output q; wire a, b, c, e;\n${flop('r0', 'clk', 'd', 'a')}\n${body}\nendmodule\n`.replaceAll(
      '$',
      'sky130_fd_sc_hd__',
    ),
  );
  const [setups, holds] = [false, true].map((isHold) =>
    openStaSlacks(
      netlists.map((verilog) => ({ verilog, sdc, isHold })),
      file,
    ),
  );
  for (const [k, verilog] of netlists.entries()) {
    const model = parseCircuit(verilog, 'm.v', conditions);
    const { slackNs, holdSlackNs } = measure(model, under(sdc, model, conditions));
    expect.soft(slackNs, bodies[k]).toBeCloseTo(Math.min(...setups[k].values()), 3);
    // At an OR, OpenSTA holds the enable against the rise of a period earlier, though this rise ends a pulse too.
    const kinderNs = bodies[k].includes('$or2') ? 1.2 : 0;
    expect.soft(holdSlackNs, bodies[k]).toBeCloseTo(Math.min(...holds[k].values()) - kinderNs, 3);
  }
});

test('a constraint that is dropped is a violation, unless it would only have relaxed', () => {
  const violationsOf = (line) => {
    const model = domains();
    return measure(model, under(`${CLOCKED.replaceAll('-period 1', '-period 9')}${line}`, model)).violations;
  };
  expect(violationsOf('set_false_path -from nope')).toEqual([]);
  expect(violationsOf('set_max_delay 1 -to [get_ports nope]')).toEqual([
    expect.stringContaining('set_max_delay at top.sdc:6'),
  ]);
});

test('an SDC file may source those beside it, and no others', () => {
  const folder = scratchFolder();
  const read = (text) => {
    writeFileSync(join(folder, 'top.sdc'), text);
    return applySdc({ ...bare, unreadSdc: { file: join(folder, 'top.sdc') } }, domains());
  };
  writeFileSync(join(folder, 'clocks.sdc'), CLOCKED);
  for (const way of ['clocks.sdc', '[file dirname [info script]]/clocks.sdc'])
    expect(read(`source ${way}`).constraints.periodNs).toBe(1);
  const outside = join(scratchFolder(), 'other.sdc');
  writeFileSync(outside, CLOCKED);
  expect(() => read(`\nsource ${outside}`)).toThrow(/top.sdc:2: there is no file/);
  writeFileSync(join(folder, 'clocks.sdc'), '\n\nset_load x y');
  expect(() => read('source clocks.sdc')).toThrow('clocks.sdc:3: set_load takes a number');
});
