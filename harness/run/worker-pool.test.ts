import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../engine/testing/judges.ts';
import { prepareCases } from '../../suites/prepare.ts';
import { loadSuite } from '../../suites/suite.ts';
import { DEFAULT_LIMITS } from '../system/processes/limits.ts';
import { inPool } from './worker-pool.ts';

test('a worker that dies in a task fails that task, and the next one gets a new worker', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'wire.blif'), '.model m\n.inputs a\n.outputs a\n.end\n');
  writeFileSync(join(folder, 'suite.json'), JSON.stringify({ cases: [{ name: 'wire', file: 'wire.blif' }] }));
  const [prepared] = await prepareCases(loadSuite('suite.json', folder));
  const outcomes: unknown[] = [];
  await inPool([true, false], { size: 1, limits: DEFAULT_LIMITS }, async (isKilled, worker) => {
    const answer = worker.call('writeSourceBlif', prepared, join(folder, 'out.blif')).catch((error) => error.kind);
    if (isKilled) await worker.stop();
    outcomes.push(await answer);
  });
  expect(outcomes).toEqual(['crash', join(folder, 'out.blif')]);
});

test('after an error no further item starts, and those under way end first', async () => {
  const done: number[] = [];
  const pool = inPool([0, 1, 2, 3], { size: 2, limits: DEFAULT_LIMITS }, async (item) => {
    if (item === 0) throw new Error('disk full');
    await new Promise((resolve) => setTimeout(resolve, 20));
    done.push(item);
  });
  await expect(pool).rejects.toThrow('disk full');
  expect(done).toEqual([1]);
});
