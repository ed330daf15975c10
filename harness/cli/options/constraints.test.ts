import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLOCKED, DOMAINS } from '../../../engine/analysis/timing/testing/constrained.ts';
import { openStaSlacks } from '../../../engine/analysis/timing/testing/opensta.ts';
import { needData, needTools } from '../../../engine/testing/judges.ts';
import { Sandbox } from '../../testing/repository.ts';

test("gcd is measured under its SDC and SAIF with OpenSTA's slack, and resized to less power", async (context) => {
  needTools(context, 'sta');
  const [netlist, sdc, saif] = ['v', 'sdc', 'saif.gz'].map((end) =>
    needData(context, `benchmarks/gcd/gcd_sky130hd.${end}`),
  );
  const liberty = needData(context, 'libraries/sky130hd_tt.lib.gz');
  const sandbox = new Sandbox();
  const figuresOf = async (...args) => {
    const { status, stdout, stderr } = await sandbox.gatewatch(
      ...args,
      '--lib',
      liberty,
      '--sdc',
      sdc,
      '--saif',
      saif,
      '--json',
    );
    expect(status, stderr).toBe(0);
    expect(stderr).not.toContain('.sdc');
    return JSON.parse(stdout);
  };
  const sized = sandbox.path('sized.v');
  const before = await figuresOf('measure', netlist);
  expect(await figuresOf('synth', netlist, '-o', sized, '--flow', 'gp-sizing', '--effort', 'low')).toMatchObject({
    met: true,
  });
  const after = await figuresOf('measure', sized);
  const jobs = [netlist, sized].map((path) => ({
    verilog: readFileSync(path, 'utf8'),
    sdc: readFileSync(sdc, 'utf8'),
  }));
  const expectedNs = openStaSlacks(jobs, liberty).map((slacks) => Math.min(...slacks.values()));
  expect(before.slackNs).toBeCloseTo(expectedNs[0], 3);
  expect(after.slackNs).toBeCloseTo(expectedNs[1], 3);
  expect(after.slackNs).toBeGreaterThanOrEqual(0);
  expect(after.powerUw).toBeLessThan(0.97 * before.powerUw);
  expect(await sandbox.gatewatch('equiv', netlist, sized, '--lib', liberty)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('proved'),
  });
});

test('a missed constraint is a verdict against, and a faulty file a job not done', async () => {
  const sandbox = new Sandbox();
  sandbox.write({
    'top.v': DOMAINS,
    'tight.sdc': `${CLOCKED}set_max_delay 0.01 -to y\nset_max_area 0`,
    'bad.sdc': '\nset a $b',
  });
  const measured = await sandbox.gatewatch('measure', 'top.v', '--sdc', 'tight.sdc');
  expect(measured).toMatchObject({ status: 1, stdout: expect.stringMatching(/^slack +-0\.\d+ ns$/m) });
  expect(measured.stderr).toMatch(/tight.sdc:7: the command "set_max_area" is not supported[\s\S]*timing is missed by/);
  const made = await sandbox.gatewatch(
    'synth',
    'top.v',
    '-o',
    'out.v',
    '--sdc',
    'tight.sdc',
    '--flow',
    'baseline',
    '--json',
  );
  expect([made.status, JSON.parse(made.stdout).met]).toEqual([1, false]);
  expect(readFileSync(sandbox.path('out.v'), 'utf8')).toContain(' ra0 (');
  expect(await sandbox.gatewatch('measure', 'top.v', '--sdc', 'bad.sdc')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('bad.sdc:2: the variable "b" is not set'),
  });
});
