import { expect, test } from 'vitest';
import { parserOf, registersOf, tableOf, tablesOf } from '../testing/circuits.ts';

const withOutput = (gate: string) => parserOf('bench')(`input(a)\nINPUT( b )\nInput (c)\nOUTPUT(y)\ny = ${gate}\n`);

test.for<[string, (a: number, b: number, c: number) => number | boolean]>([
  ['nand(a, b, c)', (a, b, c) => !(a & b & c)],
  ['Nor(a,b)', (a, b) => !(a | b)],
  ['BUFF(b)', (_, b) => b],
  ['NOT(a)', (a) => !a],
  ['XOR(a, b, c)', (a, b, c) => a ^ b ^ c],
  ['XNOR(a, b, c)', (a, b, c) => !(a ^ b ^ c)],
  ['MUX(a, b, c)', (a, b, c) => (a ? b : c)],
  ['vdd', () => 1],
  ['GND', () => 0],
  ['AND(a, vdd)', (a) => a],
  ['LUT 0x2 ( a, b )', (a, b) => a && !b],
  ['LUT 0xD8 ( a, b, c )', (a, b, c) => (a ? b : c)],
])('%s', ([gate, logic]) => {
  expect(tablesOf(withOutput(gate))).toEqual([tableOf(3, logic)]);
});

test.for(['DFF(b)', 'DFFRSE( b, gnd, gnd, gnd, gnd )'])('%s starts at 0 on the implicit clock', (gate) => {
  expect(registersOf(withOutput(gate))).toEqual(['rising implicit 0']);
  expect(tablesOf(withOutput(gate))[1]).toBe(tableOf(4, (_, b) => b));
});

test.for([
  ['NOT(a, b)', ':5: there is no gate "NOT" of 2 inputs'],
  ['DFFRSE(a, b, gnd, gnd, gnd)', ':5: there is no gate "DFFRSE"'],
  ['LUT 0x1F (a, b)', ':5: the table is too long'],
  ['AND(a, b', 'wrong or cut off'],
])('%s is refused', ([gate, message]) => {
  expect(() => withOutput(gate)).toThrow(message);
});
