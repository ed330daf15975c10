import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { hasEnded, PATIENCE, watchedProject } from '../../faults/testing/watched-project.ts';
import { Store } from '../../records/store.ts';
import { type Sandbox, temporaryRepository } from '../../testing/repository.ts';
import { repeatablePart, runRecord, toyProject } from '../../testing/toy-engine.ts';
import { startSlurm } from './testing/cluster.ts';

function smallProject(): Sandbox {
  const sandbox = temporaryRepository();
  const cases = [
    { name: 'adder', adder: { bits: 3 } },
    { name: 'rom', rom: { addressBits: 4, dataBits: 3, seed: 1 } },
    { name: 'pipeline', datapath: { bits: 2 } },
    { name: 'parity', parity: { bits: 5 } },
  ];
  sandbox.commit('Start', {
    'suite.json': { cases },
    'gatewatch.config.json': { suite: 'suite.json', flows: ['baseline'] },
  });
  return sandbox;
}

test('one process, three shards and real Slurm give the same figures', async (context) => {
  const sandbox = smallProject();
  const whole = await runRecord(sandbox, '--jobs', '1');
  expect(whole.results).toMatchObject(Array(4).fill({ status: 'passed' }));

  const stores = [1, 2, 3].map((index) => `../shard-${index}`);
  for (const [at, store] of stores.entries()) await runRecord(sandbox, '--shard', `${at + 1}/3`, '--store', store);
  const joined = new Store(sandbox.path('../joined'));
  const merge = (...parts: string[]) => sandbox.gatewatch('merge', ...parts, '--store', joined.folder);
  expect(await merge(stores[0], stores[2])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('lacks shard 2 of 3'),
  });
  expect(joined.runFiles()).toEqual([]);
  expect((await merge(...stores)).status).toBe(0);
  const [merged] = joined.runs();
  expect(repeatablePart(merged)).toEqual(repeatablePart(whole));
  expect(merged.results.every((result) => 'netlist' in result && joined.netlist(result.netlist))).toBe(true);

  sandbox.env.SLURM_CONF = await startSlurm(context);
  const farmed = await runRecord(sandbox, '--executor', 'slurm', '--jobs', '2');
  expect(repeatablePart(farmed)).toEqual(repeatablePart(whole));
  expect(new Store(sandbox.path('.gatewatch')).runsOf(whole.commit?.hash ?? '')).toEqual([whole, farmed]);
  expect(readdirSync(sandbox.path('.gatewatch/.slurm'))).toEqual([]);
});

test('a task that dies fails only its cases; a refused job is an error; a killed run cancels its job', async (context) => {
  const sandbox = temporaryRepository();
  sandbox.env.SLURM_CONF = await startSlurm(context);
  sandbox.commit(
    'Start',
    toyProject(
      ['doomed', 'fine'],
      "if (name === 'doomed') process.kill(process.env.GATEWATCH_STARTED_BY.split('-')[1], 'SIGKILL')",
    ),
  );
  const { results } = await runRecord(sandbox, '--executor', 'slurm');
  expect(results).toMatchObject([{ cause: 'crash', message: expect.stringContaining('task 0') }, { status: 'passed' }]);

  const refused = await sandbox.gatewatch('run', '--executor', 'slurm', '--sbatch=--partition=nowhere');
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('nowhere') });

  const queued = () =>
    execFileSync('squeue', ['--noheader', '--states=pending'], { env: sandbox.env, encoding: 'utf8' });
  const held = sandbox.start('run', '--executor', 'slurm', '--sbatch=--hold');
  for (let told = ''; !told.includes('waits: JobHeld'); ) told += await once(held.stderr, 'data');
  expect(queued()).toContain('gatewatc');
  held.kill('SIGKILL');
  await vi.waitUntil(() => queued() === '', { timeout: 60_000, interval: 200 });
});

test('after a kill, only the cases that are left are submitted', async (context) => {
  const project = watchedProject(['1', '2']);
  Object.assign(project.env, { SLURM_CONF: await startSlurm(context), HANG_AT: 'A2' });
  const run = project.start('run', '--executor', 'slurm');
  let told = '';
  run.stderr.on('data', (text) => {
    told += text;
  });
  await vi
    .waitUntil(() => told.includes('task 0: done') && project.hangingPid(), PATIENCE)
    .finally(() => run.kill('SIGKILL'));
  await vi.waitUntil(() => hasEnded(project.hangingPid()), PATIENCE);
  project.calls();
  delete project.env.HANG_AT;
  const { results } = await runRecord(project, '--executor', 'slurm');
  expect([results.map(({ status }) => status), project.calls()]).toEqual([['passed', 'passed'], 'A2']);
});
