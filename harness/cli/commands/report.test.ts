import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { type Catalog, chunkName, DATA_FOLDER, type Track, type View } from '../../../reports/site/site-data.ts';
import { commitNumber, machineNamed, passedCase, runRecord } from '../../../reports/testing/records.ts';
import type { RunRecord } from '../../records/run-record.ts';
import { Store } from '../../records/store.ts';
import { Repository } from '../../system/git/repository.ts';
import { Sandbox, temporaryRepository } from '../../testing/repository.ts';
import { writeDashboard } from '../dashboard/write-dashboard.ts';

const storeOf = (sandbox: Sandbox) => new Store(sandbox.path('.gatewatch'));

async function measure(sandbox: Sandbox, ref: string, given: Partial<RunRecord> = {}) {
  storeOf(sandbox).add(
    runRecord(await new Repository(sandbox.root).commit(ref), [passedCase('a'), passedCase('b')], given),
  );
}

/** Builds the site, and reads each view of its first track as the browser would. */
async function build(sandbox: Sandbox, cwd = sandbox.root) {
  const { startPage, notes } = await writeDashboard({
    storeDir: storeOf(sandbox).folder,
    outDir: sandbox.path('site'),
    cwd,
  });
  const html = readFileSync(startPage, 'utf8');
  const catalog: Catalog = JSON.parse(/id="chunks".*?>(.*?)<\/script>/.exec(html)?.[1] ?? '')[0][1];
  const folder = sandbox.path('site', DATA_FOLDER, /data-build="(\w+)"/.exec(html)?.[1] ?? '');
  const chunk = (name: string) =>
    runInNewContext(readFileSync(join(folder, `${name}.js`), 'utf8'), {
      gatewatchChunk: (_: string, data: unknown) => data,
    });
  const track: Track = chunk(chunkName.track(0));
  const views = catalog.tracks[0].views.map(({ branch, machine }, number) => {
    const view: View = chunk(chunkName.view(0, number));
    const snapshots = view.points.map(({ snapshot }) => track.snapshots[snapshot]);
    const subjects = snapshots.map(
      ({ commit, dirty }) => catalog.commits[commit as number].subject + (dirty ? '*' : ''),
    );
    return { ...view, branch, machine, snapshots, line: subjects.join(' ') };
  });
  return { catalog, views, notes };
}

test('follows first parents, gathers the trailers between runs, and names a commit that is on no line', async () => {
  const sandbox = temporaryRepository();
  const one = sandbox.commit('one');
  sandbox.git('switch', '--quiet', '--create', 'merged');
  const aside = sandbox.commit('aside\n\nGatewatch-Accept: power: worth it');
  sandbox.git('switch', '--quiet', 'main');
  sandbox.git('merge', '--quiet', '--no-ff', '--message', 'merge', 'merged');
  sandbox.git('branch', '--delete', 'merged');
  const two = sandbox.commit('two');
  sandbox.commit('unmeasured');
  sandbox.git('branch', 'idle');
  sandbox.git('switch', '--quiet', '--create', 'topic', two);
  for (const hash of [sandbox.commit('three'), two, aside, one]) await measure(sandbox, hash);
  sandbox.write({ 'gatewatch.config.json': { gate: { power: { meanPercent: 3 } } } });

  const { views, notes, catalog } = await build(sandbox);
  expect(views).toMatchObject([
    { branch: 'main', line: 'one two', pending: 1, points: [{}, { skipped: 1, accepted: [{ reason: 'worth it' }] }] },
    { branch: 'topic', line: 'one two three', fork: 1 },
  ]);
  expect(notes).toEqual([expect.stringContaining(`${aside.slice(0, 10)} (aside)`)]);
  expect(catalog).toMatchObject({ start: { branch: 'topic' }, limits: { power: { meanPercent: 3, casePercent: 5 } } });
});

test('shows a commit by its fullest run, uncommitted work only at the tip, and run times within one machine', async () => {
  const sandbox = temporaryRepository();
  const [one, two] = [sandbox.commit('one'), sandbox.commit('two')];
  await measure(sandbox, one, { machine: machineNamed('other') });
  await measure(sandbox, one, { dirty: true });
  await measure(sandbox, two);
  await measure(sandbox, two, { results: [passedCase('a')] });
  await measure(sandbox, two, { dirty: true });
  const { views } = await build(sandbox);
  expect(views.map(({ line }) => line).sort()).toEqual(['one', 'one two two*', 'two two*']);
  expect(views[0]).toMatchObject({
    machine: null,
    snapshots: [{}, { cases: 2 }, {}],
    trends: { power: { breaks: [] }, time: { breaks: [1] } },
  });
});

test('orders by recorded parents, not dates, without a repository', async () => {
  const sandbox = new Sandbox();
  for (const number of [1, 0, 2]) storeOf(sandbox).add(runRecord(commitNumber(number), [passedCase('a')]));
  const { views, notes } = await build(sandbox);
  expect(views[0].line).toBe('Change 0 Change 1 Change 2');
  expect(notes).toEqual([expect.stringContaining('the parents in their records order them')]);
});

test('keeps the whole history in a shallow clone', async () => {
  const sandbox = temporaryRepository();
  for (const subject of ['one', 'two', 'three']) await measure(sandbox, sandbox.commit(subject));
  sandbox.git('clone', '--quiet', '--depth=1', '--no-local', '.', 'clone');
  const { views, notes } = await build(sandbox, sandbox.path('clone'));
  expect(views.map(({ line }) => line)).toEqual(['one two three']);
  expect(notes).toEqual([expect.stringContaining('shallow')]);
});

test('names damaged files without their machine path, and never takes them for an empty store', async () => {
  const sandbox = new Sandbox();
  sandbox.write({ '.gatewatch/runs/no-commit/cut.json': '{"format', '.gatewatch/curves/odd.json': '[]' });
  expect(await sandbox.gatewatch('report', '--out', 'site')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cut.json'),
  });

  storeOf(sandbox).add(runRecord(null, [passedCase('adder')]));
  const { status, stdout } = await sandbox.gatewatch('report', '--out', 'site', '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    runs: 1,
    notes: [expect.stringContaining('odd.json'), expect.stringContaining('cut.json')],
  });
  expect(readFileSync(sandbox.path('site/index.html'), 'utf8')).not.toContain(sandbox.root);
  expect(readFileSync(sandbox.path('site/latest.csv'), 'utf8')).toContain(',adder,');
});

test('replaces its own site, and nothing else', async () => {
  const sandbox = temporaryRepository();
  sandbox.write({ 'site/CNAME': 'kept', 'mine/index.html': 'kept' });
  for (const subject of ['one', 'two']) {
    await measure(sandbox, sandbox.commit(subject));
    await build(sandbox);
  }
  expect(readdirSync(sandbox.path('site')).sort()).toEqual(['CNAME', DATA_FOLDER, 'index.html', 'latest.csv']);
  expect(readdirSync(sandbox.path('site', DATA_FOLDER)).filter((name) => !name.startsWith('.'))).toHaveLength(1);
  await expect(writeDashboard({ outDir: 'mine', cwd: sandbox.root })).rejects.toThrow('will not replace it');
  expect(readdirSync(sandbox.path('mine'))).toEqual(['index.html']);
});
