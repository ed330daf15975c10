import { expect, test } from 'vitest';
import { blackBoxCell } from '../design/library-cell.ts';
import { Entity } from '../design/model.ts';
import { scalarPorts } from '../design/ports.ts';
import { bound, INVERTER } from '../design/primitives.ts';
import { parseLiberty } from '../formats/liberty/read.ts';
import { libraryText } from '../formats/liberty/testing/samples.ts';
import { not } from './aig.ts';
import { lowerModel } from './lower.ts';

const [{ cells }] = parseLiberty(
  libraryText(`
  cell (GATE) { latch (S, SN) { enable : "!CK"; data_in : E; } pin (CK, E) { direction : input; }
    pin (G) { direction : output; function : "S & CK"; } }
  cell (PAIR) { ff_bank (S, SN, 2) { clocked_on : CK; next_state : D; } pin (CK) { direction : input; }
    bundle (D) { members (D0, D1); direction : input; } bundle (Q) { members (Q0, Q1); direction : output; function : S; } }`),
  'cells.lib',
);
const [CLK, E, F, D] = [0, 1, 2, 3];
const blank = () => new Entity('top', scalarPorts(['clk', 'e', 'f', 'd'], ['q'])).addModel('m');
const gated = (model, clock, enable) => model.addGate(bound(cells.get('GATE')), [clock, enable]);
const register = (model, trigger, clock) =>
  model.setOutput(0, model.addGate({ kind: 'register', trigger, initial: 0 }, [D, clock], 'q'));

test('a flip-flop behind two clock gates and an inverter has the root clock, and both enables', () => {
  const model = blank();
  register(model, 'falling', model.addGate(INVERTER, [gated(model, gated(model, CLK, E), F)]));
  const { aig, registers } = lowerModel(model).network;
  expect(registers).toHaveLength(1);
  const next = aig.mux(aig.and(aig.input(E), aig.input(F)), aig.input(D), aig.input(4));
  expect(aig.outputs.slice(1)).toEqual([next, aig.input(CLK)]);
});

test('a flip-flop that takes the end of the pulse sees the latch of the gate', () => {
  const model = blank();
  register(model, 'falling', gated(model, CLK, E));
  const { aig, registers } = lowerModel(model).network;
  expect(registers.map(({ levelSensitive }) => levelSensitive)).toEqual([false, true]);
  const clocks = [not(aig.and(aig.input(CLK), aig.input(5))), not(aig.input(CLK))];
  expect(aig.outputs.slice(1)).toEqual([aig.input(D), aig.input(E), ...clocks]);
});

test('each bit of a multi-bit flip-flop is a register', () => {
  const model = blank();
  const [a, b] = [model.addNet('a'), model.addNet('b')];
  model.addCell(bound(cells.get('PAIR')), [CLK, D, model.addGate(INVERTER, [a]), a, b]);
  model.setOutput(0, b);
  const { aig, registers } = lowerModel(model).network;
  expect(registers.map(({ name }) => name)).toEqual(['a', 'b']);
  expect(aig.outputs.slice(0, 3)).toEqual([aig.input(5), aig.input(D), not(aig.input(4))]);
});

test('the pins of a black box are ports, so a loop through it is none', () => {
  const model = blank();
  const y = model.addNet('y');
  model.addCell(bound(blackBoxCell('box', ['a'], ['y'])), [model.addGate(INVERTER, [y]), y], 'u');
  model.setOutput(0, y);
  const { aig, entity, macros } = lowerModel(model).network;
  expect([entity.inputNames.at(-1), entity.outputNames.at(-1)]).toEqual(['u/y', 'u/a']);
  expect(aig.outputs).toEqual([aig.input(4), not(aig.input(4))]);
  expect(macros).toMatchObject([{ instance: 'u', cell: { name: 'box' } }]);
});
