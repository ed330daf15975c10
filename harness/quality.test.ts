import { expect, test } from 'vitest';
import { FLOW_NAMES } from '../engine/flows/flow-table.ts';
import { Sandbox } from './testing/repository.ts';
import { runRecord } from './testing/toy-engine.ts';

test('the default flow keeps the budgets of the suite quality, and every netlist is proved', async () => {
  const { status, stdout } = await new Sandbox().gatewatch('run', '--suite', 'quality');
  expect(stdout).toContain('6 of 6 passed\n');
  expect(status).toBe(0);
});

test('the suite papers runs every flow', async () => {
  const { results } = await runRecord(new Sandbox(), '--suite', 'papers', '--only', 'adder8');
  expect(results.map(({ flow, status }) => `${flow} ${status}`)).toEqual(FLOW_NAMES.map((flow) => `${flow} passed`));
});
