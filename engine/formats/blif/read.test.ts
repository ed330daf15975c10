import { expect, test } from 'vitest';
import { isMapped } from '../../design/mapped.ts';
import { notesOf, parserOf, registersOf, tableOf, tablesOf } from '../testing/circuits.ts';
import { writeBlif } from './write.ts';

const blif = parserOf('blif');
const model = (body: string, outputs = 'y') => `.model m\n.inputs a b\n.outputs ${outputs}\n${body}\n.end\n`;

test.for([
  ['only zeros', '.names a b y\n11 0', '1110'],
  ['no rows', '.names a b y', '0000'],
  ['no inputs or rows', '.names y', '0000'],
  ['the constant 1', '.names y\n1', '1111'],
  ['the constant 0', '.names y\n0', '0000'],
  ['one input twice', '.names a a y\n10 1\n11 1', '0101'],
])('a cover with %s', ([, body, table]) => {
  expect(tablesOf(blif(model(body)))).toEqual([table]);
});

test('loose layout: no .end, split lists, continued lines, use before definition, directives', () => {
  const text = `.inputs a\n.inputs b # second\n.outputs y\n.wire_load_slope 0.00\n.default_input_arrival 0 0
    .names n \\\n b y\n1\\\n1 1\n.names a n\n0 1`;
  expect(tablesOf(blif(text))).toEqual(['0010']);
  expect(notesOf((options) => blif(text, options))).toEqual([expect.stringContaining('there is no .end')]);
});

test('covers stay covers, buffers too', () => {
  const read = blif(model('.names a y\n1 1'));
  expect(read.cells().map((cell) => read.master(cell).kind)).toEqual(['cover']);
});

test('.exdc goes by name, leaves unlisted outputs cared for, and is written back', () => {
  const exdc = '.exdc\n.inputs b a\n.outputs z\n.names b a z\n10 1';
  const read = blif(model(`.names a y\n1 1\n.names b z\n1 1\n${exdc}`, 'y z'));
  expect(tablesOf(read.dontCare)).toEqual(['0000', '0010']);
  expect(tablesOf(blif(writeBlif(read)).dontCare)).toEqual(['0000', '0010']);
});

test('models nest, in any order, and may pass inputs straight through', () => {
  const read = blif(`${model('.subckt pair p=a q=b r=y s=z\n.cname u', 'y z')}
    .model both\n.inputs p q\n.outputs r\n.names p q n\n10 0\n.names n r\n0 1\n.end
    .model pair\n.inputs p q\n.outputs r s\n.subckt both q=p p=q r=r\n.cname v\n.conn p s\n.end`);
  expect(tablesOf(read)).toEqual(['0010', '0101']);
  expect(read.outputs[1]).toBe(read.inputs[0]);
  expect(read.describeNet(read.inputNet(0, 0))).toBe('b');
  expect(read.describeNet(read.outputNet(0))).toBe('u/v/n');
});

test('a first model that is a part of a later one is not the circuit', () => {
  const text = `.model part\n.inputs p\n.outputs r\n.names p r\n0 1\n.end\n${model('.subckt part p=b r=y')}`;
  expect(tablesOf(blif(text))).toEqual(['1100']);
  expect(notesOf((options) => blif(text, options))).toEqual(['test.blif:7: m is the circuit, since part is a part']);
});

test("SIS's state table beside the logic is skipped", () => {
  expect(tablesOf(blif(model('.start_kiss\n.i 2\n00 s s 1\n.end_kiss\n.code s 0\n.names a y\n1 1')))).toEqual(['0101']);
});

test('a mapped netlist has no cells but those of its library', () => {
  const body = '.gate NAND2_X1 A=a B=$true Y=y\n.names $true\n1\n.names y z\n1 1\n.gate _const0_ z=k';
  const read = blif(model(body, 'y z k'));
  expect(isMapped(read)).toBe(true);
  expect(tablesOf(read)).toEqual(['1010', '1010', '0000']);
});

test("Yosys's flip-flops become registers and logic", () => {
  const read = blif('.inputs c d r e\n.outputs q\n.subckt $_SDFFE_NN1P_ C=c D=d R=r E=e Q=q\n.end');
  expect(registersOf(read)).toEqual(['falling c 3']);
  expect(tablesOf(read)[1]).toBe(tableOf(5, (_, d, r, e, q) => (r ? (e ? d : q) : 1)));
});

test('every form of latch is kept and written back', () => {
  const latches = ['p', 'q 1', 'r re a', 's fe b 2', 't ah a 0', 'u al NIL 1', 'v re c 3'];
  const read = blif(model(`.clock c\n${latches.map((latch) => `.latch a ${latch}`).join('\n')}`, 'p'));
  const expected = [
    'rising implicit 3',
    'rising implicit 1',
    'rising a 3',
    'falling b 2',
    'high a 0',
    'low implicit 1',
    'rising c 3',
  ];
  expect(read.entity.inputNames).toEqual(['a', 'b', 'c']);
  expect(registersOf(read)).toEqual(expected);
  expect(registersOf(blif(writeBlif(read)))).toEqual(expected);
});

test('an undriven net is an error only if an output depends on it, and can be tied', () => {
  const needed = model('.latch n q 0\n.names q y\n1 1\n.names a lost n\n10 1');
  expect(() => blif(needed)).toThrow('test.blif:7: an output depends on the undriven net lost');
  expect(tablesOf(blif(needed, { tieUndriven: true }))[1]).toBe('01010101');
  const unused = model('.names a y\n1 1\n.names lost n\n1 1');
  expect(notesOf((options) => blif(unused, options))).toEqual(['test.blif:6: tied the undriven net lost to 0']);
});

test.for([
  ['.names a y\n1 1\n.names b y\n1 1', ':6: net y has two drivers; the other is on line 4'],
  ['.names b a\n1 1', ':4: net a has two drivers'],
  ['.names a z y\n11 1\n.names y z\n1 1', /loop through (y → z → y|z → y → z)/],
  ['.names a b y\n11 1\n00 0', ':6: a cover cannot mix'],
  ['.names a b y\n1 1', ':5: the row "1 1" is wrong'],
  ['.latch a y as b 0', ":4: a latch's type"],
  ['.latch a y 4', ":4: a latch's initial value"],
  ['.subckt m a=a b=b y=y', ':4: m contains itself'],
  ['.gate NAND9 A=a Y=y', ':4: NAND9 is not defined'],
  ['.gate INV_X1 I=a Y=y', ':4: INV_X1 has no pin I'],
  ['.subckt $_DFF_P0_ C=a D=b Q=y', "Yosys's cell $_DFF_P0_ is not"],
  ['.search more.blif', ':4: ".search" is not'],
  ['.start_kiss\n.i 2\n00 s s 1\n.end_kiss', ':4: this model has a state table, but no logic'],
  ['.subckt ram d=a q=y\n.end\n.model ram\n.inputs d\n.outputs q\n.blackbox', ':4: ram is not defined'],
  ['.inputs a', ':4: input a is declared twice'],
])('%j is refused', ([body, message]) => {
  expect(() => blif(model(body as string))).toThrow(message);
});

test('a hierarchy that doubles at each level is refused before it is built', () => {
  const level = (k: number) => `.model m${k}\n.inputs a\n.outputs y
    .subckt m${k + 1} a=a y=n\n.subckt m${k + 1} a=n y=y\n.end\n`;
  const text = `${Array.from({ length: 40 }, (_, k) => level(k)).join('')}.model m40\n.inputs a\n.outputs y\n.conn a y`;
  expect(() => blif(text)).toThrow(/flattened, m\d+ is over the limit/);
});
