import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { range } from '../../../engine/support/arrays.ts';
import { sharedPaths } from '../../records/shared-files.ts';
import { recordPath, Store } from '../../records/store.ts';
import { sampleRecord } from '../../testing/records.ts';
import { Sandbox, temporaryRepository } from '../../testing/repository.ts';

function withRemote() {
  const sandbox = temporaryRepository();
  const remote = sandbox.path('..', 'remote.git');
  sandbox.git('init', '--quiet', '--bare', remote);
  sandbox.git('remote', 'add', 'origin', remote);
  sandbox.commit('Start', { 'source.txt': 'text' });
  sandbox.git('push', '--quiet', 'origin', 'main');
  return { sandbox, remote, store: new Store(sandbox.path('.gatewatch')) };
}

test('eight writers that sync at once lose nothing', async () => {
  const { sandbox, remote, store } = withRemote();
  // Half work in clones of their own, half in one clone with a store each; none finds the branch there yet.
  const writers = range(8).map((at) => {
    const home = at % 2 === 0 ? sandbox : temporaryRepository();
    const own = new Store(home.path('..', `store-${at}`));
    own.add(sampleRecord());
    own.addNetlist(`module m${at}; endmodule`);
    own.addNetlist('module shared; endmodule');
    return { home, own, paths: sharedPaths(own) };
  });
  const outcomes = await Promise.all(
    writers.map(({ home, own }) => home.gatewatch('sync', '--remote', remote, '--store', own.folder)),
  );
  expect(outcomes).toMatchObject(Array(8).fill({ status: 0, stderr: '' }));
  expect(JSON.parse((await sandbox.gatewatch('sync', '--json')).stdout)).toEqual({
    pulled: 17,
    pushed: 0,
    skipped: [],
  });
  expect(new Set(sharedPaths(store))).toEqual(new Set(writers.flatMap(({ paths }) => paths)));
  expect(sandbox.git('status', '--porcelain', '--branch')).toBe('## main');
  expect(sandbox.git('branch')).toBe('* main');
});

test('only sound files cross, either way, and a damaged one is mended from the branch', async () => {
  const { sandbox, remote, store } = withRemote();
  const good = store.add(sampleRecord());
  const original = readFileSync(good, 'utf8');
  writeFileSync(store.add(sampleRecord({ id: 'cut' })), '{"format":');
  expect(await sandbox.gatewatch('sync')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('cut.json: damaged'),
  });

  const other = new Sandbox();
  other.git('clone', '--quiet', '--branch=gatewatch-data', remote, '.');
  const newer = sampleRecord({ id: 'newer' });
  const folder = recordPath(newer).replace('newer.json', '');
  other.commit('By hand', {
    [recordPath(newer)]: { ...newer, version: 3 },
    [`${folder}misplaced.json`]: sampleRecord(),
    [`netlists/00/${'0'.repeat(64)}.v.gz`]: 'not that netlist',
    'report/index.html': 'not ours',
  });
  other.git('push', '--quiet');
  writeFileSync(good, 'damaged since');
  const { pulled, skipped } = JSON.parse((await sandbox.gatewatch('sync', '--pull', '--json')).stdout);
  expect(skipped.join('\n')).toMatch(/not a file of a store.*does not have its hash.*misplaced.*version 3/s);
  expect([pulled, readFileSync(good, 'utf8')]).toEqual([1, original]);
  expect([sharedPaths(store).length, existsSync(sandbox.path('.gatewatch/report'))]).toEqual([2, false]);
});

test('a branch of source code, a missing remote and a refused push are errors that change nothing', async () => {
  const { sandbox, remote, store } = withRemote();
  store.add(sampleRecord());
  sandbox.write({ '../remote.git/hooks/pre-receive': '#!/bin/sh\necho read-only token >&2; exit 1\n' });
  for (const [args, message] of [
    [['--branch', 'main'], 'not a gatewatch store'],
    [['--remote', 'upstream'], 'there is no remote "upstream"'],
    [[], 'read-only token'],
  ] as const) {
    expect(await sandbox.gatewatch('sync', ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  }
  expect(sandbox.git('ls-remote', '--heads', remote)).toBe(`${sandbox.git('rev-parse', 'HEAD')}\trefs/heads/main`);
});

test('sync works outside git', async () => {
  const sandbox = new Sandbox();
  sandbox.git('init', '--quiet', '--bare', '../remote.git');
  new Store(sandbox.path('.gatewatch')).add(sampleRecord());
  expect((await sandbox.gatewatch('sync', '--remote', '../remote.git')).stdout).toContain('Pulled 0 and pushed 1');
});
