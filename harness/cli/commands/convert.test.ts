import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, tablesOf } from '../../../engine/formats/testing/circuits.ts';
import { SAMPLES, VCD } from '../../../engine/formats/testing/samples.ts';
import { readCircuit } from '../../../engine/frontend/circuit.ts';
import { readLibrary } from '../../../engine/frontend/library/load.ts';
import { builtInLibraryPath } from '../../../engine/library/built-in/path.ts';
import { CLI } from '../../testing/repository.ts';

const FILES = {
  'c.pla': SAMPLES.pla,
  'run.vcd': VCD,
  'n.v': 'module n (input a, output y); INV_X1 g (.A(a), .Y(y)); endmodule',
};

function convert(input: string, output: string, ...flags: string[]) {
  const cwd = folderWith(FILES);
  const args = [CLI, 'convert', input, '-o', output, ...flags];
  return { ...spawnSync(process.execPath, args, { cwd, encoding: 'utf8' }), cwd, path: join(cwd, output) };
}

test.for(['c.v', 'out/c.BLIF.gz'])('a circuit is written as %s', (output) => {
  expect(tablesOf(readCircuit(convert('c.pla', output).path))).toEqual(['0001', '1001']);
});

test.for([
  ['n.v', 'n.sdf', /\(INSTANCE g\)[\s\S]*\(IOPATH A Y \(0\.\d+:/],
  ['n.v', 'n.saif', /\(y \(T0 \d+\) \(T1 \d+\) \(TX 0\) \(TC 1\d{4}\)/],
  ['run.vcd', 'run.saif', /\(a \(T0 60000\) \(T1 30000\) \(TX 10000\) \(TC 3\)/],
] as const)('%s is written as %s', ([input, output, content]) => {
  expect(readFileSync(convert(input, output).path, 'utf8')).toMatch(content);
});

test('a library is written as genlib, without its barred cells', () => {
  const { cells } = readLibrary([convert(builtInLibraryPath(), 'cells.genlib', '--dont-use', '*_X2').path]);
  expect([cells.has('INV_X1'), cells.has('INV_X2')]).toEqual([true, false]);
});

test.for([
  ['c.pla', 'c.txt', 'must end in one of .v, .blif'],
  ['c.pla', 'c.sdf', 'not a library cell'],
  ['n.v', './n.v', 'would replace an input'],
])('%s to %s is refused, and nothing is written', ([input, output, cause]) => {
  const { status, stderr, cwd } = convert(input, output);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(FILES).sort());
  expect(readFileSync(join(cwd, 'n.v'), 'utf8')).toBe(FILES['n.v']);
});
