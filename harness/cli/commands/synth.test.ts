import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Sandbox } from '../../testing/repository.ts';

const ADDER =
  '.model add\n.inputs a b c\n.outputs s k\n.names a b c s\n100 1\n010 1\n001 1\n111 1\n.names a b c k\n11- 1\n1-1 1\n-11 1\n.end\n';

function withAdder() {
  const sandbox = new Sandbox();
  sandbox.write({ 'add.blif': ADDER });
  return sandbox;
}

test('synth writes a netlist that measure and equiv agree on, the same every time', async () => {
  const sandbox = withAdder();
  const synth = await sandbox.gatewatch('synth', 'add.blif', '-o', 'out/add.v', '--json');
  expect(synth).toMatchObject({ status: 0, stderr: '' });
  const measured = JSON.parse((await sandbox.gatewatch('measure', 'out/add.v', '--json')).stdout);
  for (const key of ['cells', 'area', 'delayNs', 'powerUw', 'switchingUw', 'internalUw', 'leakageUw']) {
    expect(measured[key]).toBeGreaterThan(0);
    expect(JSON.parse(synth.stdout)[key]).toBeCloseTo(measured[key], 9);
  }
  expect(await sandbox.gatewatch('equiv', 'add.blif', 'out/add.v')).toMatchObject({
    status: 0,
    stdout: 'equivalent: proved (ports matched by name)\n',
  });
  await sandbox.gatewatch('synth', 'add.blif', '-o', 'again.v');
  expect(readFileSync(sandbox.path('again.v'), 'utf8')).toBe(readFileSync(sandbox.path('out/add.v'), 'utf8'));
  expect((await sandbox.gatewatch('synth', 'again.v', '-o', 'third.blif', '--goal', 'area')).status).toBe(0);
  expect((await sandbox.gatewatch('equiv', 'add.blif', 'third.blif')).status).toBe(0);
});

test('a missed limit exits 1, and the best netlist is still written', async () => {
  const sandbox = withAdder();
  const { status, stderr, stdout } = await sandbox.gatewatch(
    'synth',
    'add.blif',
    '-o',
    'add.v',
    '--max-delay',
    '0.001',
    '--json',
  );
  expect([status, JSON.parse(stdout).met]).toEqual([1, false]);
  expect(stderr).toContain('the delay limit of 0.001 ns was missed');
  expect((await sandbox.gatewatch('equiv', 'add.blif', 'add.v')).status).toBe(0);
});

test('a mismatch exits 1 and names the output and the vector', async () => {
  const sandbox = withAdder();
  sandbox.write({ 'wrong.blif': ADDER.replace('111 1\n', '') });
  const { status, stdout } = await sandbox.gatewatch('equiv', 'add.blif', 'wrong.blif');
  expect(status).toBe(1);
  expect(stdout).toMatch(/output s is 1 in add.blif.*\n {2}inputs: a=1 b=1 c=1\n/);
});

test.for([
  [['synth', 'absent.blif', '-o', 'x.v'], /absent\.blif/],
  [['synth', 'add.blif', '-o', 'x.v', '--max-delay', 'soon'], /a number above 0/],
  [['synth', 'add.blif', '-o', 'x.v', '--driver', 'NOPE'], /driver NOPE is not a cell/],
  [['synth', 'add.blif', '-o', 'x.v', '--flow', 'baseline', '--set', 'order=tabu'], /unknown setting/],
  [['measure', 'add.blif'], /add\.blif:4: this logic is not a library cell/],
  [['synht'], /Did you mean synth/],
])('%j exits 2 and says why', async ([args, message]) => {
  const { status, stdout, stderr } = await withAdder().gatewatch(...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('synth writes a layout whose DEF and SPEF give its figures again', async () => {
  const sandbox = withAdder();
  const figuresOf = async (...words) => JSON.parse((await sandbox.gatewatch(...words, '--json')).stdout);
  const flags = ['--flow', 'constant-delay', '--effort', 'low', '--def', 'add.def', '--spef', 'add.spef'];
  const made = await figuresOf('synth', 'add.blif', '-o', 'add.v', ...flags);
  const placed = await figuresOf('measure', 'add.v', '--def', 'add.def');
  const extracted = await figuresOf('measure', 'add.v', '--spef', 'add.spef');
  expect(made.wireLengthUm).toBeGreaterThan(0);
  for (const key of ['delayNs', 'powerUw', 'wireLengthUm']) expect(placed[key]).toBeCloseTo(made[key], 9);
  for (const key of ['delayNs', 'powerUw']) expect(extracted[key] / made[key]).toBeCloseTo(1, 4);
});

test('synth refuses a layout file that it could not write, before any work', async () => {
  const sandbox = withAdder();
  const synth = (...flags) => sandbox.gatewatch('synth', 'add.blif', '-o', 'add.v', ...flags);
  const refusal = (words) => ({ status: 2, stderr: expect.stringContaining(words) });
  expect(await synth('--def', 'add.def')).toMatchObject(
    refusal('the flow default makes none; use --flow constant-delay'),
  );
  expect(await synth('--flow', 'constant-delay', '--spef', './add.v')).toMatchObject(refusal('different files'));
  expect(existsSync(sandbox.path('add.v'))).toBe(false);
});

test('synth does not write over its source, and packs an output that is named so', async () => {
  const sandbox = withAdder();
  const synth = (output) => sandbox.gatewatch('synth', 'add.blif', '-o', output, '--effort', 'low');
  expect(await synth('./add.blif')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('would replace an input'),
  });
  expect(readFileSync(sandbox.path('add.blif'), 'utf8')).toBe(ADDER);
  await synth('mapped.blif.gz');
  expect(gunzipSync(readFileSync(sandbox.path('mapped.blif.gz'))).toString()).toContain('.gate');
});
