import { copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FALL, RISE } from '../../design/library-cell.ts';
import { parseLiberty } from '../../formats/liberty/read.ts';
import { cellOf, truthText } from '../../formats/liberty/testing/samples.ts';
import { library, tableOf } from '../../formats/testing/circuits.ts';
import { needTools, runTool, scratchFolder } from '../../testing/judges.ts';
import { Catalog } from '../catalog.ts';
import { characterise } from '../characterise/cells.ts';
import { checkPath } from '../characterise/path-check.ts';
import { runRigs } from '../characterise/rig.ts';
import { lookUp } from '../table.ts';
import { CIRCUITS } from './circuits.ts';
import { builtInLibraryPath } from './path.ts';
import { transistorsOf, versionsOf } from './versions.ts';
import { writeLiberty } from './write-liberty.ts';

const circuitOf = (name) => CIRCUITS.find((circuit) => circuit.name === name);
const delayNs = (name, input, edge, loadFf = 20) =>
  lookUp(
    cellOf(library, name).outputs[0].arcs.find((arc) => arc.input === input && arc.outputEdge === edge).delayNs,
    0.05,
    loadFf,
  );

test('it holds every version of the generator, in under 1 MB', () => {
  const names = CIRCUITS.flatMap(versionsOf).map(({ name }) => name);
  expect([...library.cells.keys()]).toEqual([...names, 'TIE0_X1', 'TIE1_X1'].sort());
  const { families } = Catalog.of(library);
  expect(families).toHaveLength(22);
  expect(families.every(({ cells }) => cells.length >= 6)).toBe(true);
  expect(statSync(builtInLibraryPath()).size).toBeLessThan(1e6);
});

test.for([
  ['AOI21_X1', (a1, a2, b) => !((a1 & a2) | b)],
  ['OAI22_X2', (a1, a2, b1, b2) => !((a1 | a2) & (b1 | b2))],
  ['XOR2_X1', (a, b) => a ^ b],
  ['XNOR2_X4', (a, b) => a === b],
  ['MUX2_X1', (a, b, s) => (s ? b : a)],
  ['MAJ3_X1_HVT', (a, b, c) => a + b + c > 1],
])('%s has its function', ([name, logic]) => {
  expect(truthText(cellOf(library, name).outputs[0].logic, logic.length)).toBe(tableOf(logic.length, logic));
});

test('a sized stack favours the pin next to the output', () => {
  const stack = transistorsOf(versionsOf(circuitOf('NAND3'))[1]).filter(({ polarity }) => polarity === 'n');
  expect(stack.map(({ gate, widthUm }) => `${gate} ${widthUm}`)).toEqual(['A 0.75', 'B 1.25', 'C 1.25']);
  for (const [name, edge] of [
    ['NAND3_X2', FALL],
    ['NOR3_X2', RISE],
  ]) {
    const [fast, , slow] = cellOf(library, name).inputs;
    expect(fast.capacitanceFf).toBeLessThan(0.9 * slow.capacitanceFf);
    expect(delayNs(name, 0, edge)).toBeLessThan(delayNs(name, 2, edge));
  }
});

test('larger cells drive better, and a high threshold trades speed for leakage', () => {
  for (const { name, sizes, trigger } of CIRCUITS) {
    const input = trigger ? 1 : 0;
    const delays = sizes.map((size) => delayNs(`${name}_X${size}`, input, RISE, 60));
    expect(delays).toEqual(delays.toSorted((a, b) => b - a));
    expect(delayNs(`${name}_X1_HVT`, input, FALL)).toBeGreaterThan(1.1 * delayNs(`${name}_X1`, input, FALL));
    expect(cellOf(library, `${name}_X1_HVT`).leakageUw).toBeGreaterThan(0);
    expect(cellOf(library, `${name}_X1_HVT`).leakageUw).toBeLessThan(cellOf(library, `${name}_X1`).leakageUw / 20);
  }
});

test('OpenSTA, Yosys and ABC load it', (context) => {
  needTools(context, 'sta', 'yosys', 'berkeley-abc');
  const folder = scratchFolder();
  copyFileSync(builtInLibraryPath(), join(folder, 'cells.lib'));
  writeFileSync(join(folder, 'run.tcl'), 'read_liberty cells.lib\nputs [llength [get_lib_cells */*]]\n');
  expect(runTool('sta', ['-no_splash', '-no_init', '-exit', 'run.tcl'], folder)).toBe(`${library.cells.size}\n`);
  expect(runTool('yosys', ['-p', 'read_liberty cells.lib'], folder)).toContain(
    `Imported ${library.cells.size} cell types`,
  );
  const gates = [...library.cells.values()].filter(({ storage }) => !storage);
  expect(runTool('berkeley-abc', ['-c', 'read_lib cells.lib'], folder)).toContain(`has ${gates.length} cells`);
});

describe('against ngspice', () => {
  const figuresOf = ({ area, leakageUw, inputs, outputs: [output] }) => [
    area,
    leakageUw,
    ...inputs.flatMap((pin) => [pin.capacitanceFf, ...(pin.setupNs ?? []).map((table) => lookUp(table, 0.3, 0))]),
    ...[
      ...output.arcs.flatMap((arc) => [arc.delayNs, arc.slewNs]),
      ...output.energyFj,
      ...inputs.map((pin) => pin.energyFj),
    ]
      .filter(Boolean)
      .map((table) => lookUp(table, 0.15, 9)),
  ];

  test.for(['NAND2', 'MUX2', 'DFF'])('the committed %s is what the generator makes today', (name, context) => {
    needTools(context, 'ngspice');
    const cells = new Map(characterise({ ...circuitOf(name), sizes: [2] }).map((cell) => [cell.name, cell]));
    const [written] = parseLiberty(writeLiberty({ ...library, cells }, ''), 'new.lib');
    for (const cell of written.cells.values()) {
      const committed = figuresOf(cellOf(library, cell.name));
      const errors = figuresOf(cell).map((figure, at) => Math.abs(figure / committed[at] - 1));
      expect(errors).toHaveLength(committed.length);
      expect(Math.max(...errors)).toBeLessThan(0.06);
    }
  });

  test.for([
    ['DFFR', 'clear', 0],
    ['DFFS', 'preset', 1],
  ])('%s has a %s that acts without the clock, and overrules it', ([name, control, forced], context) => {
    needTools(context, 'ngspice');
    expect(truthText(cellOf(library, `${name}_X1`).storage[control], 3)).toBe(tableOf(3, (_d, _ck, off) => !off));
    const [version] = versionsOf(circuitOf(name));
    const pulses = (level, ...flipsNs) => ({ level, flipsNs, slewNs: 0.05 });
    const inputs = [{ level: 1 - forced }, pulses(0, 3, 4, 7), pulses(1, 1, 5)];
    const [{ output }] = runRigs([{ version, inputs, loadFf: 3, state: 1 - forced }], 9, 0.05);
    expect(output.crossingNs(0.5, 0, 1)).toBeNaN();
    expect(output.crossingNs(0.5, 1, 2)).toBeLessThan(1.5);
    expect(output.crossingNs(0.5, 2, 7)).toBeNaN();
    expect(output.crossingNs(0.5, 7, 9)).toBeLessThan(7.6);
  });

  test.for([101, 102, 103, 104])('the tables predict mixed path %i within a tenth', (seed, context) => {
    needTools(context, 'ngspice');
    const { cells, delays, energy } = checkPath(library, { seed, gates: 12, anyState: seed % 2 === 0 });
    expect(new Set(cells.map((name) => name.split('_')[0])).size).toBeGreaterThan(5);
    for (const { tablesNs, spiceNs } of delays) expect(Math.abs(tablesNs / spiceNs - 1)).toBeLessThan(0.1);
    expect(Math.abs(energy.tablesFj / energy.spiceFj - 1)).toBeLessThan(0.1);
  });
});
