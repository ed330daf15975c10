/** The small inputs of `fixtures/`, on each of which the first release went wrong. A `command.txt` has the command. */
import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../../../engine/support/package-path.ts';
import { sky130 } from '../../../engine/testing/netlists.ts';
import { Sandbox } from '../../testing/repository.ts';

function sandboxOf(name, context) {
  const sandbox = new Sandbox();
  cpSync(packagePath('harness/cli/commands/fixtures', name), sandbox.root, { recursive: true });
  const [, ...words] = readFileSync(sandbox.path('command.txt'), 'utf8').trim().split(' ');
  return { sandbox, words: words.map((word) => (word === '$SKY130' ? sky130(context).liberty[0] : word)) };
}

test.for([
  ['clock-gate-cell-measure', 1.5833],
  ['clock-gate-latch-group', 0.5],
  ['clock-gating-check', 0.6381],
  ['latch-path-passes', -0.4004],
  ['multibit-flop', 0.5],
  ['sdc-clock-on-module-pin', -0.0736],
  ['sdc-source', -0.0736],
  ['sram-macro-measure', 0.5344],
])("%s has OpenSTA's slack of %d ns", async ([name, slackNs], context) => {
  const { sandbox, words } = sandboxOf(name, context);
  const { stdout, stderr } = await sandbox.gatewatch(...words, '--json');
  expect(stdout, stderr).not.toBe('');
  expect(JSON.parse(stdout).slackNs).toBeCloseTo(slackNs, 3);
});

test.for([
  ['equiv-baud-off-by-one', 'mismatch'],
  ['equiv-clocks-swapped', 'mismatch'],
  ['equiv-counter-cut-short', 'mismatch'],
  ['equiv-edges-swapped', 'mismatch'],
  ['equiv-flip-flop-for-latch', 'mismatch'],
  ['equiv-one-port-renamed', 'mismatch'],
  ['equiv-product-one-vector', 'mismatch'],
  ['equiv-shift-one-short', 'mismatch'],
  ['equiv-constant-register', 'proved'],
  ['equiv-one-hot-async-reset', 'proved'],
  ['equiv-one-hot-states', 'proved'],
  ['equiv-x-into-register', 'proved'],
  ['readmem-after-fill', 'proved'],
  ['readmem-hierarchical', 'proved'],
  ['translate-off-ignored', 'proved'],
  ['supplies-as-inputs', 'proved'],
])('%s gives "%s"', async ([name, status], context) => {
  const { sandbox, words } = sandboxOf(name, context);
  expect(JSON.parse((await sandbox.gatewatch(...words, '--json')).stdout).status).toBe(status);
  if (!name.startsWith('equiv-')) return;
  const [, source, other, , liberty] = words;
  // An engine hands over no arithmetic.
  const isRtl = / [+*] |[+*]\w/.test(readFileSync(sandbox.path(other), 'utf8')) && !liberty;
  if (isRtl) await sandbox.gatewatch('synth', other, '-o', 'mapped.v', '--effort', 'low');
  const netlist = isRtl ? 'mapped.v' : other;
  const copy = [process.execPath, '-e', 'fs.copyFileSync(process.argv[1], process.argv[2])', netlist, '{netlist}'];
  sandbox.write({
    'gatewatch.config.json': { suite: 'suite.json', engine: { command: copy } },
    'suite.json': { library: liberty ? { liberty: [liberty] } : {}, cases: [{ name, file: source }] },
  });
  const [result] = JSON.parse((await sandbox.gatewatch('run', '--json')).stdout).results;
  expect(result.check?.strength ?? result.message ?? result.status).toBe(status);
});

test('a bus whose range is reversed is reported', async (context) => {
  const { sandbox, words } = sandboxOf('equiv-bus-reversed', context);
  expect((await sandbox.gatewatch(...words)).stdout).toMatch(/warning: .*\by\b/);
});

test('a macro stays through synthesis, with its buses whole, and its neighbours are proved', async (context) => {
  const { sandbox } = sandboxOf('sram-macro-measure', context);
  const given = ['--lib', sky130(context).liberty[0], '--lib', 'ram.lib', '--sdc', 'c.sdc'];
  const made = await sandbox.gatewatch('synth', 'net.v', '-o', 'out.v', ...given, '--effort', 'low', '--verify');
  expect(made).toMatchObject({ status: 0, stderr: expect.stringContaining('proved') });
  expect(readFileSync(sandbox.path('out.v'), 'utf8')).toMatch(/ram4x2 .*\.dout\(\{[^,]+, [^,]+\}\)/);
  expect((await sandbox.gatewatch('equiv', 'net.v', 'out.v', ...given.slice(0, 4), '--require-proof')).status).toBe(0);
});
