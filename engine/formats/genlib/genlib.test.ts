import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readLibrary } from '../../frontend/library/load.ts';
import { lookUp } from '../../library/table.ts';
import { needData, needOsu018, needTools, runTool, scratchFolder } from '../../testing/judges.ts';
import { cellOf, FLIP_FLOP, GENLIB, libraryText, NAND, readTexts, truthText } from '../liberty/testing/samples.ts';
import { library as builtIn, tableOf } from '../testing/circuits.ts';
import { parseGenlib } from './read.ts';
import { writeGenlib } from './write.ts';

const read = (text) => parseGenlib(text, 'x.genlib');

test('gates: PIN *, quoted names, constants, and pins in the order of their lines', () => {
  const library = readTexts(GENLIB);
  expect(['zero', 'one'].map((name) => cellOf(library, name).outputs[0].logic.value)).toEqual([false, true]);
  const inverter = cellOf(library, 'inv:x');
  expect([inverter.inputs[0].capacitanceFf, inverter.outputs[0].maxLoadFf]).toEqual([2, 500]);
  expect(inverter.outputs[0].arcs.map(({ delayNs }) => lookUp(delayNs, 7, 100).toFixed(6))).toEqual([
    '2.000000',
    '4.000000',
  ]);
  const { inputs, outputs } = cellOf(library, 'aoi');
  expect(inputs.map(({ name }) => name)).toEqual(['c', 'a', 'b']);
  expect(truthText(outputs[0].logic, 3)).toBe(tableOf(3, (c, a, b) => !((a & b) | c)));
  expect(outputs[0].arcs).toHaveLength(6);
});

test('a latch', () => {
  const { storage, inputs, outputs } = cellOf(read(GENLIB), 'dff');
  expect(storage).toEqual({ trigger: 'rising', clockInput: 1, nextState: { op: 'variable', index: 0 } });
  expect(lookUp(inputs[0].setupNs[0], 0, 0)).toBe(0.7);
  expect(outputs[0].arcs.map(({ delayNs }) => lookUp(delayNs, 0, 0))).toEqual([5, 6]);
});

test("AND binds tighter than XOR, and a repeated name is a second output, as in ABC's genlib", () => {
  const pins = 'PIN * UNKNOWN 1 999 1 0 1 0';
  const { outputs } = cellOf(read(`GATE g 1 x=a*b^c; ${pins} GATE g 1 x=c^(b*a); ${pins} GATE g 1 y=c+b*a; ${pins}`));
  expect(truthText(outputs[0].logic, 3)).toBe(tableOf(3, (a, b, c) => (a & b) ^ c));
  expect(truthText(outputs[1].logic, 3)).toBe(tableOf(3, (a, b, c) => (a & b) | c));
});

test.for([
  ['PIN b INV', 'PIN d INV', ':5: aoi has no PIN line for its input b'],
  ['aoi 3', 'aoi big', ':5: expected an area, found "big"'],
  ['UNKNOWN', 'MAYBE', ':8: the phase of a should be one of INV, NONINV, UNKNOWN'],
  ['O=1;', 'O=1', ':3: the function is cut off, or lacks its closing ;'],
  ['GATE one', 'GATE zero', ':3: the cell zero is defined twice'],
  [/ {2}SEQ.*/, '', ':10: the latch dff has no SEQ line'],
  [' 0.1\n', '\n\n', ':14: the file is cut off: expected a hold time'],
])('%s as %s is refused with its line', ([from, to, message]) => {
  expect(() => read(GENLIB.replace(from, to))).toThrow(`x.genlib${message}`);
});

test("SIS's lib2 is written back with its own figures", (context) => {
  const library = readLibrary([needData(context, 'libraries/lib2.genlib')]);
  expect(library.cells.size).toBe(29);
  expect(writeGenlib(library)).toContain('GATE nand2 1392 O=!(a*b);\n  PIN a INV 0.0777 999 0.64 4.09 0.4 2.57\n');
});

test('every function and register of the built-in library survives, and its delays roughly', () => {
  const copy = read(writeGenlib(builtIn));
  const plain = [...builtIn.cells.values()].filter(({ storage }) => !storage?.clear && !storage?.preset);
  expect([...copy.cells.keys()].sort()).toEqual(plain.map(({ name }) => name));
  for (const { name, inputs, outputs, storage } of plain) {
    const cell = cellOf(copy, name);
    expect(truthText(cell.outputs[0].logic, inputs.length + 1)).toBe(truthText(outputs[0].logic, inputs.length + 1));
    expect(cell.storage).toEqual(storage);
  }
  const [ours, theirs] = [copy, builtIn].map((library) =>
    lookUp(cellOf(library, 'NAND2_X2').outputs[0].arcs.find((arc) => arc.outputEdge === 0).delayNs, 0.08, 14),
  );
  expect(Math.abs(ours / theirs - 1)).toBeLessThan(0.1);
});

test('an inverted flip-flop stores the inverse, and what genlib cannot hold is named', () => {
  const plain = FLIP_FLOP.replace('DFF', 'PLAIN').replace(`clear : "R'";`, '');
  const text = writeGenlib(readTexts(libraryText(NAND + FLIP_FLOP + plain)));
  expect(text).toContain('# left out DFF: it has an asynchronous set or reset');
  expect(text).toContain('LATCH PLAIN 0 QN=!D;');
});

test.for(['osu018', 'sky130hd'])('ABC maps with the genlib of %s', (name, context) => {
  needTools(context, 'berkeley-abc');
  const file = name === 'osu018' ? needOsu018(context) : needData(context, 'libraries/sky130hd_tt.lib.gz');
  const folder = scratchFolder();
  writeFileSync(join(folder, 'cells.genlib'), writeGenlib(readLibrary([file])));
  const script = 'read_genlib cells.genlib; gen -a -N 4 a.blif; read a.blif; strash; map; print_stats; cec a.blif';
  const log = runTool('berkeley-abc', ['-c', script], folder);
  expect(log).toMatch(/area =\s*[1-9].*\n[\s\S]*Networks are equivalent/);
  expect(log).not.toMatch(/fail|Skipping gate/);
});
