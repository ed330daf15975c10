import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { needTools } from '../../engine/testing/judges.ts';
import { Sandbox } from '../testing/repository.ts';
import { BUFFERED_NETLIST, runRecord } from '../testing/toy-engine.ts';
import { childrenOf, HANG, hasEnded, PATIENCE, watchedProject } from './testing/watched-project.ts';

const inCache = (project, folder) => readdirSync(project.path('..', 'cache', folder), { recursive: true });

test('Ctrl-C leaves nothing running, and the same command resumes, also outside git', async () => {
  const project = watchedProject(['1', '2'], { sandbox: new Sandbox() });
  const { run, pid, outcome } = await project.startUntil('A2', 'run');
  run.kill('SIGINT');
  expect(await outcome).toMatchObject({ signal: 'SIGINT', stderr: expect.stringContaining('finished cases are kept') });
  await vi.waitUntil(() => hasEnded(pid) && project.scratchFiles().length === 0, PATIENCE);
  expect([project.calls(), project.store.runFiles()]).toEqual(['A1 A2', []]);

  expect((await runRecord(project)).results).toMatchObject([
    { name: '1', status: 'passed' },
    { name: '2', status: 'passed' },
  ]);
  expect([project.calls(), inCache(project, 'resume')]).toEqual(['A2', []]);
});

test('when kill -9 takes the reaper too, the next run clears up and resumes', async (context) => {
  needTools(context, 'ps');
  const project = watchedProject(['1', '2']);
  const { run, pid, outcome } = await project.startUntil('A2', 'run');
  process.kill(childrenOf(run.pid, /reaper\.js/)[0], 'SIGKILL');
  run.kill('SIGKILL');
  await outcome;
  expect([hasEnded(pid), project.scratchFiles().length > 0, project.calls()]).toEqual([false, true, 'A1 A2']);

  expect((await runRecord(project)).results).toHaveLength(2);
  expect([hasEnded(pid), project.scratchFiles(), project.calls()]).toEqual([true, [], 'A2']);
});

test('kill -9 during a build leaves no process, and no worktree past the next run', async () => {
  const build = [process.execPath, '-e', `if (process.env.HANG_AT) ${HANG}`];
  const project = watchedProject(['1'], { engine: { build } });
  const { run, pid } = await project.startUntil('the build', 'run');
  run.kill('SIGKILL');
  await vi.waitUntil(() => hasEnded(pid), PATIENCE);
  expect(project.git('worktree', 'list').split('\n')).toHaveLength(2);

  project.commit('Go on', { side: 'B' });
  expect((await runRecord(project)).results).toMatchObject([{ status: 'passed' }]);
  expect(project.git('worktree', 'list').split('\n')).toHaveLength(1);
  expect(inCache(project, 'checkouts').filter((path) => path.endsWith('engine.cjs'))).toHaveLength(1);
});

describe('after kill -9, finished cases are not run again', () => {
  test.each([
    { args: 'gate --base HEAD~2', status: 1, before: 'A1 C1 A2 C2', after: 'A2 C2' },
    { args: 'compare HEAD~2 --repeats 2', status: 1, before: 'A1 C1 C1 A1 A2 C2', after: 'A2 C2 C2 A2' },
    { args: 'backfill HEAD~2..', status: 0, before: 'B1 B2 C1 C2', after: 'C2' },
    { args: 'bisect HEAD~2', status: 0, before: 'A1 C1 A2 C2 B1 B2', after: 'B2' },
  ])('by $args', async ({ args, status, before, after }) => {
    const project = watchedProject(['1', '2']);
    project.commit('B', { side: 'B' });
    project.commit('C', { side: 'C', 'answer.v': BUFFERED_NETLIST });
    const { run, outcome } = await project.startUntil(before.slice(-2), ...args.split(' '));
    run.kill('SIGKILL');
    await outcome;
    expect(project.calls()).toBe(before);
    expect(await project.gatewatch(...args.split(' '))).toMatchObject({
      status,
      stderr: expect.stringContaining('resuming'),
    });
    expect(project.calls()).toBe(after);
    expect([...project.store.runs()].every(({ results }) => results.length === 2)).toBe(true);
  });
});

test('kill -9 in the middle of writing leaves the store whole', async () => {
  const script = "return fs.writeFileSync(netlist, fs.readFileSync('answer.v') + '//' + Math.random())";
  const project = watchedProject(['1', '2'], { script });
  const { store } = project;
  const first = await runRecord(project);
  const entries = () => readdirSync(store.folder, { recursive: true }).length;
  // As soon as the store gains its first entry, and its third.
  for (const more of [1, 3]) {
    const run = project.start('run', '--fresh');
    const closed = once(run, 'close');
    for (const before = entries(); entries() < before + more && run.exitCode === null; ) await sleep(5);
    run.kill('SIGKILL');
    await closed;
    const runs = [...store.runs((message) => expect.fail(message))];
    expect(runs).toContainEqual(first);
    for (const result of runs.flatMap(({ results }) => results))
      expect(store.netlist(result.netlist)).toContain('AND2_X1');
  }
});

test('two runs at once build once, leave each other alone, and are both stored', async () => {
  const build = [process.execPath, '-e', "require('fs').appendFileSync(process.env.CALL_LOG, 'build ')"];
  const project = watchedProject(['1', '2'], { engine: { build } });
  const [held, record] = await Promise.all([project.startUntil('A2', 'run'), runRecord(project)]);
  expect(hasEnded(held.pid)).toBe(false);
  process.kill(held.pid, 'SIGKILL');
  expect((await held.outcome).status).toBe(0);
  expect(project.calls().split(' ').sort().join(' ')).toBe('A1 A1 A2 A2 build');
  expect(project.store.runsOf(record.commit.hash)).toMatchObject(
    Array(2).fill({ results: Array(2).fill({ status: 'passed' }) }),
  );
});
