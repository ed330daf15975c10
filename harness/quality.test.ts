import { expect, test } from 'vitest';
import { Sandbox } from './testing/repository.ts';

test('the default flow keeps the budgets of the suite quality, and every netlist is proved', async () => {
  const { status, stdout } = await new Sandbox().gatewatch('run', '--suite', 'quality');
  expect(stdout).toContain('6 of 6 passed\n');
  expect(status).toBe(0);
});
