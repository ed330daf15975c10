import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../../../engine/formats/testing/circuits.ts';
import { useInstalledYosys } from '../../../../engine/logic/words/testing/icarus.ts';
import { CLI } from '../../../testing/repository.ts';

const FILES = {
  'add.v': 'module add #(parameter N = 1) (input [N-1:0] a, b, output [N-1:0] y);\nassign y = a `SIGN b;\nendmodule',
  'top.v': `module top #(parameter N = 2) (input [N-1:0] a, b, c, output [N-1:0] y);
    wire [N-1:0] ab; add #(N) first(a, b, ab), second(ab, c, y); endmodule`,
};
const DESIGN = ['top.v', '--file', 'add.v', '--param', 'N=4', '-D', 'SIGN=+'];

test('RTL goes by way of a saved graph to a saved layout, of which a region is read', {
  timeout: 120_000,
}, (context) => {
  useInstalledYosys(context);
  const cwd = folderWith(FILES);
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const converted = (input, name, ...flags) => {
    run('convert', input, '-o', name, ...flags);
    return readFileSync(join(cwd, name), 'utf8');
  };
  run('convert', ...DESIGN, '-o', 'graph.gwd', '--uniquify');
  expect(
    converted('graph.gwd', 'gates.v', '--keep-hierarchy')
      .match(/^module \w+/gm)
      .sort(),
  ).toEqual(['module add', 'module add_1', 'module top']);
  const drawing = converted('graph.gwd', 'graph.dot');
  expect(drawing.match(/label="\+\\nline 2"/g)).toHaveLength(2);
  expect(drawing).toMatch(/label="ab\\n4 bits\\n[\d.]+ ns", color=red/);

  const whole = JSON.parse(
    run('synth', 'graph.gwd', '-o', 'chip.gwd', '--flow', 'constant-delay', '--effort', 'low', '--json'),
  );
  expect(run('equiv', DESIGN[0], 'chip.gwd', ...DESIGN.slice(1))).toMatch(/equivalent: proved/);
  const part = JSON.parse(run('measure', 'chip.gwd', '--region', '0,0,15,15', '--json'));
  expect(part.cells).toBeGreaterThan(0);
  expect(part.cells).toBeLessThan(whole.cells);
  expect(part.wireLengthUm).toBeLessThan(whole.wireLengthUm);
});
