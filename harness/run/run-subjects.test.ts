import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { BuildError } from '../engines/build.ts';
import { openProject } from '../project/project.ts';
import type { PassedCase } from '../records/run-record.ts';
import { recordPath } from '../records/store.ts';
import { revisionAt, workingRevision } from '../system/git/revision.ts';
import { temporaryRepository } from '../testing/repository.ts';
import { BUFFERED_NETLIST, toyProject } from '../testing/toy-engine.ts';
import type { RunOptions } from './jobs.ts';
import { runSubjects } from './run-subjects.ts';
import { loadSubject } from './subject.ts';

beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}));
afterEach(() => void vi.unstubAllEnvs());

/** A repository whose build and engine write what they do to a log outside it. */
async function loggingProject(cases: string[]) {
  const sandbox = temporaryRepository();
  vi.stubEnv('GATEWATCH_CACHE', sandbox.env.GATEWATCH_CACHE);
  const log = sandbox.path('..', 'log');
  const append = (word: string) => `require('fs').appendFileSync(${JSON.stringify(log)}, ${word} + ' ')`;
  const build = [process.execPath, '-e', `${append("'build'")}; require('fs').copyFileSync('side', 'built')`];
  sandbox.commit('A', { ...toyProject(cases, append("fs.readFileSync('built') + name"), { build }), side: 'A' });
  const project = await openProject({ cwd: sandbox.root });
  const run = async (refs: (string | undefined)[], options: RunOptions = {}) => {
    const revisions = await Promise.all(refs.map((ref) => (ref ? revisionAt(project, ref) : workingRevision(project))));
    const subjects = await Promise.all(revisions.map((revision) => loadSubject(project, revision, {})));
    const records = await runSubjects(project, subjects, { jobs: 1, ...options });
    const calls = existsSync(log) ? readFileSync(log, 'utf8').trim() : '';
    rmSync(log, { force: true });
    return { records, calls, first: records[0].results[0] as PassedCase };
  };
  return { sandbox, store: project.store, run };
}

test('each commit is built once, away from the working tree, and samples take turns', async () => {
  const { sandbox, run } = await loggingProject(['1']);
  sandbox.write({ side: 'B', 'answer.v': BUFFERED_NETLIST, '.git/hooks/post-checkout': '#!/bin/sh\nexit 1\n' });
  sandbox.git('add', 'side');
  const state = () => [
    sandbox.git('status', '--porcelain', '--ignored=no'),
    sandbox.git('worktree', 'list'),
    sandbox.git('for-each-ref'),
  ];
  const before = state();
  const { records, calls } = await run(['HEAD', undefined], { repeats: 3 });
  expect(calls).toBe('build build A1 B1 B1 A1 A1 B1');
  expect(records).toMatchObject([
    { dirty: false, results: [{ figures: { cells: 1 } }] },
    { dirty: true, results: [{ figures: { cells: 2 } }] },
  ]);
  expect(state()).toEqual(before);
  expect(existsSync(sandbox.path('built'))).toBe(false);

  sandbox.commit('B');
  sandbox.commit('The same content again');
  expect((await run(['HEAD'])).calls).toBe('B1');
});

test('stored results are used again, and only what is missing runs', async () => {
  const { sandbox, store, run } = await loggingProject(['1']);
  const first = await run(['HEAD'], { reuse: true });
  const again = await run(['HEAD'], { reuse: true });
  expect([first.calls, again.calls]).toEqual(['build A1', '']);
  expect(again.records).toEqual(first.records);
  expect(store.runFiles()).toHaveLength(1);
  expect((await run(['HEAD'], { reuse: true, seeds: [1, 2] })).calls).toBe('A1');

  const empty = sandbox.commit('Nothing');
  expect(await run(['HEAD'], { reuse: true })).toMatchObject({ calls: '', records: [{ commit: { hash: empty } }] });
  sandbox.commit('Another engine', { side: 'B' });
  expect((await run(['HEAD'], { reuse: true })).calls).toBe('build B1');
});

test('under a new measurement version the kept netlist is measured again; without it the engine runs', async () => {
  const { store, run } = await loggingProject(['1']);
  const { records, first } = await run(['HEAD']);
  const makeOld = (changes: object, key: string) => {
    for (const file of store.runFiles()) rmSync(file);
    const results = [{ ...first, key, figures: { ...first.figures, powerUw: 1e-9 } }];
    writeFileSync(`${store.folder}/${recordPath(records[0])}`, JSON.stringify({ ...records[0], ...changes, results }));
  };
  for (const [changes, key] of [
    [{ yardstickHash: 'older' }, first.key],
    [{}, first.key.replace(/\d+$/, '0')],
  ] as const) {
    makeOld(changes, key);
    const anew = await run(['HEAD'], { reuse: true });
    expect(anew).toMatchObject({
      calls: '',
      first: { key: first.key, figures: first.figures, cost: { timeMs: first.cost.timeMs } },
    });
    expect(store.runFiles()).toHaveLength(2);
  }
  makeOld({ yardstickHash: 'older' }, first.key);
  writeFileSync(store.netlistFile(first.netlist), 'damaged');
  expect((await run(['HEAD'], { reuse: true })).calls).toBe('A1');
  expect(store.netlist(first.netlist)).toContain('AND2_X1');
});

test('a build that fails is named, leaves no worktree, and is not cached', async () => {
  const { sandbox, run } = await loggingProject(['1']);
  sandbox.git('rm', '--quiet', 'side');
  const hash = sandbox.commit('Break the build');
  for (let attempt = 0; attempt < 2; attempt++) {
    const error = await run(['HEAD']).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BuildError);
    expect(error.message).toMatch(new RegExp(`${hash.slice(0, 10)} does not build.*ENOENT`, 's'));
  }
  expect(sandbox.git('worktree', 'list').split('\n')).toHaveLength(1);
});
