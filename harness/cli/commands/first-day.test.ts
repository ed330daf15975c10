import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../../engine/support/package-path.ts';
import { needTools } from '../../../engine/testing/judges.ts';
import { Dashboard } from '../../../reports/testing/dashboard.ts';
import { temporaryRepository } from '../../testing/repository.ts';
import { runRecord } from '../../testing/toy-engine.ts';

const RTL = {
  'rtl/core.v': `module core(input clk, rst_n, input [1:0] d, output reg [1:0] q);
    wire [1:0] n; step s(d, q, n);
    always @(posedge clk) q <= rst_n ? n : 0;
  endmodule`,
  'rtl/step.v': 'module step(input [1:0] a, b, output [1:0] y); assign y = a + b; endmodule',
  'tb/core_tb.v': 'module core_tb(output y); core c(); endmodule',
};

test("init finds a chip team's design, and a suite takes globs and file lists", async () => {
  const project = temporaryRepository();
  project.commit('Start', RTL);
  expect(await project.gatewatch('doctor')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('lacking  configuration'),
  });
  await project.gatewatch('init', '--no-workflows');
  const { cases } = JSON.parse(readFileSync(project.path('bench/suite.json'), 'utf8'));
  expect(cases).toMatchObject([
    { name: 'core', verilog: { files: ['../rtl/step.v'] }, reset: { port: 'rst_n', active: 0 } },
  ]);
  expect((await project.gatewatch('doctor')).status).toBe(0);
  const others = [
    { name: 'glob', file: '../rtl/*.v' },
    { name: 'list', file: '../rtl/all.f' },
  ];
  project.write({
    'rtl/all.f': 'step.v\ncore.v\n',
    'bench/suite.json': { effort: 'low', cases: [...cases, ...others] },
  });
  const { results } = await runRecord(project);
  expect(results.map(({ check }) => check?.strength)).toEqual(['proved', 'proved', 'proved']);
  expect(results[0].figures.slackNs).toBeGreaterThan(5);
});

test('a LUT mapper is gated and trended on its counts, and on a metric of its own where higher is better', async (context) => {
  needTools(context, 'berkeley-abc', 'sh');
  const project = temporaryRepository();
  const flow = (script, mhz, edit = '') => ({
    'flow.sh': `#!/bin/sh\nberkeley-abc -s -c "read \\"$1\\"; ${script}; write_blif \\"$2\\""\n${edit}\necho '{"mhz": ${mhz}}' > "$3"\n`,
  });
  project.commit('Start', {
    'gatewatch.config.json': {
      suite: 'suite.json',
      engine: { command: ['./flow.sh', '{circuit}', '{netlist}', '{metrics}'], writes: 'blif' },
      metrics: { mhz: { unit: 'MHz', better: 'higher' } },
    },
    'suite.json': { cases: [{ name: 'adder', adder: { bits: 8 } }] },
    ...flow('if -K 6', 100),
  });
  const findings = async () => {
    const { stdout } = await project.gatewatch('gate', '--base', 'HEAD~1', '--json');
    return new Set(JSON.parse(stdout).findings.map(({ kind, metric }) => metric ?? kind));
  };
  project.commit('Narrower', flow('if -K 3', 90));
  expect([...(await findings())]).toEqual(expect.arrayContaining(['luts', 'levels', 'mhz']));
  project.commit('Faster', flow('if -K 3', 120));
  expect(await findings()).toEqual(new Set());
  expect((await project.gatewatch('export')).stdout).toMatch(/,luts,levels,registers,mhz\r?\n/);
  await project.gatewatch('report', '--out', '../site');
  const dashboard = await Dashboard.open(context, project.path('../site/index.html'));
  expect(await dashboard.text('.card[aria-label="mhz"]')).toContain('120.0');
  expect(await dashboard.text('.card[aria-label="LUTs"]')).toMatch(/\+\d/);
  project.commit('Wrong', flow('if -K 3', 120, `sed -i '0,/^1/s//0/' "$2"`));
  expect(await findings()).toContain('wrong');
});

test('a configuration in other letter case is refused, and init writes a pipeline for GitLab', async () => {
  const project = temporaryRepository();
  project.commit('Start', { 'gatewatch.config.JSON': {} });
  expect(await project.gatewatch('run')).toMatchObject({ status: 2, stderr: expect.stringContaining('rename it') });
  project.git('rm', '--quiet', 'gatewatch.config.JSON');
  await project.gatewatch('init', '--gitlab', '--engine', 'abc');
  const pipeline = parse(readFileSync(project.path('.gitlab/gatewatch.yml'), 'utf8'), { logLevel: 'error' });
  expect(pipeline['.gatewatch-engine'].before_script.at(-1)).toContain('berkeley-abc');
  expect(readdirSync(project.path('.gitlab/gatewatch'))).toEqual(
    expect.arrayContaining(['gatewatch.tgz', 'install.sh']),
  );
});

test("the dashboard's code carries the licences of what it bundles", () => {
  const script = readFileSync(packagePath('dist/reports/assets/dashboard.js'), 'utf8');
  for (const name of ['csv-stringify', 'handlebars', 'uplot'])
    expect(script).toMatch(new RegExp(`^${name}\\n\\n[^]*?Permission is hereby`, 'm'));
});
