import { expect, test } from 'vitest';
import { Dashboard } from '../../../reports/testing/dashboard.ts';
import { formatChange } from '../../records/format.ts';
import { temporaryRepository } from '../../testing/repository.ts';

const design = (operator) => `module alu(input [3:0] a, b, output [3:0] y);
  assign y = a ${operator} b;
endmodule
module top(input clk, input [3:0] a, b, output reg [3:0] q);
  wire [3:0] y;
  alu u_alu(a, b, y);
  always @(posedge clk) q <= y;
endmodule
`;
const sdc = (periodNs) => `create_clock -period ${periodNs} [get_ports clk]
set_input_delay -clock clk 0 [get_ports {a b}]
set_output_delay -clock clk 0 [all_outputs]
`;
const suite = (budget) => ({
  name: 'chip',
  effort: 'low',
  cases: [
    { name: 'core', file: 'core.v', sdc: 'core.sdc', budget },
    { name: 'other', adder: { bits: 2 } },
  ],
});

function chip() {
  const project = temporaryRepository();
  const first = project.commit('Start', {
    'gatewatch.config.json': { suite: 'suite.json', gate: { maxSeeds: 1 } },
    'suite.json': suite({ area: 1000 }),
    'core.v': design('|'),
    'core.sdc': sdc(2),
  });
  const json = async (...args) => {
    const { status, stdout, stderr } = await project.gatewatch(...args, '--json');
    return { status, stderr, ...(stdout && JSON.parse(stdout)) };
  };
  return { project, first, json };
}

test('an edit of the design is judged, traced to its instance and line, and found again in the history', async (context) => {
  const { project, first, json } = chip();
  project.commit('Explain', { 'README.md': 'A chip' });
  expect(await json('gate', '--base', first)).toMatchObject({
    status: 0,
    cases: [{ status: 'untouched' }, { status: 'untouched' }],
  });
  const culprit = project.commit('Multiply', { 'core.v': `// A product\n${design('*')}` });
  project.commit('Explain more', { 'README.md': 'A larger chip' });
  const verdict = await json('gate', '--base', first);
  expect(verdict).toMatchObject({
    status: 1,
    subject: 'design',
    cases: [{ edited: ['circuit'] }, { status: 'untouched' }],
  });
  const { modules, registers, lines } = verdict.cases[0].growth;
  expect([modules, registers, lines].map(([part]) => part.name)).toEqual(['u_alu', 'q', 'core.v:3']);
  expect(await json('bisect', first, '--only', 'core')).toMatchObject({ commits: [{ hash: culprit }] });

  // The page shows the step across the edit, and the verdict's own figure for it.
  await json('backfill', culprit);
  project.git('checkout', '--quiet', '-B', 'main', culprit);
  await project.gatewatch('report', '--out', '../site');
  const dashboard = await Dashboard.open(context, project.path('../site/index.html'));
  const { means } = await json('compare', 'HEAD~1', '--require-proof');
  expect(await dashboard.text('.verdict')).toContain(
    `Area: mean ${formatChange(means.find(({ metric }) => metric === 'area').ratio)}`,
  );
  const details = await Dashboard.open(context, project.path('../site/index.html'), { hash: '#/compare?circuit=core' });
  expect((await details.rows('modules-area'))[0][0]).toBe('u_alu');
});

test('a relaxed clock or budget is a finding, and a broken budget fails a run', async () => {
  const { project, json } = chip();
  project.write({ 'core.sdc': sdc(4), 'suite.json': suite({ area: 2000 }) });
  const { status, findings } = await json('gate', '--base', 'main');
  expect(status).toBe(1);
  expect(findings.filter(({ kind }) => kind === 'relaxed').map(({ message }) => message)).toEqual([
    'core: its budget for area was relaxed from 1000 to 2000',
    expect.stringContaining('2.000 ns more slack'),
  ]);
  project.write({ 'suite.json': suite({ area: 1 }) });
  const run = await project.gatewatch('run', '--only', 'core');
  expect(run).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/slack ns.*over its budget of 1\b.*0 of 1 passed/s),
  });
});
