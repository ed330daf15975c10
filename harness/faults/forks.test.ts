import { mkdirSync, readdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openProject } from '../project/project.ts';
import { recordPath, Store } from '../records/store.ts';
import { LARGEST_FILE_BYTES } from '../records/untrusted.ts';
import { vouchedRuns } from '../run/reuse.ts';
import { jsonText } from '../system/terminal/json.ts';
import { sampleRecord } from '../testing/records.ts';
import { Sandbox, temporaryRepository } from '../testing/repository.ts';

const PLANTED = sampleRecord({ engineHash: 'that of the base' });
const COMMIT = PLANTED.commit.hash;

async function baselinesIn(sandbox) {
  return vouchedRuns(await openProject({ cwd: sandbox.root }), [COMMIT]).map(({ id }) => id);
}

test('a record that came with a commit is no baseline, in any letter case, and sync does not pass it on', async () => {
  const sandbox = temporaryRepository();
  const [own, twin] = [sampleRecord({ engineHash: 'own' }), sampleRecord({ engineHash: 'twin' })];
  sandbox.commit('Plant', {
    [`.gatewatch/${recordPath(PLANTED)}`]: PLANTED,
    [`.GateWatch/${recordPath(twin)}`]: twin,
  });
  for (const record of [own, twin]) new Store(sandbox.path('.gatewatch')).add(record);
  expect(await baselinesIn(sandbox)).toEqual([own.id]);

  sandbox.git('init', '--quiet', '--bare', '../remote.git');
  const { stdout } = await sandbox.gatewatch('sync', '--remote', '../remote.git', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ pushed: 1, skipped: Array(2).fill(expect.stringContaining('committed')) });
});

test("what comes from a fork's data branch is shown, but is no baseline", async () => {
  const [fork, sandbox] = [temporaryRepository(), temporaryRepository()];
  fork.commit('Plant', { 'gatewatch-store.json': { version: 1 }, [recordPath(PLANTED)]: PLANTED });
  const sync = () => sandbox.gatewatch('sync', '--untrusted', '--remote', fork.root, '--branch', 'main');
  expect((await sync()).stdout).toContain('Pulled 1 and pushed 0');
  expect(new Store(sandbox.path('.gatewatch')).runsOf(COMMIT)).toMatchObject([{ results: PLANTED.results }]);
  expect(await baselinesIn(sandbox)).toEqual([]);

  fork.commit('Move on', { 'gatewatch-store.json': { version: 2 } });
  expect(await sync()).toMatchObject({ status: 2, stderr: expect.stringContaining('main is a store of version 2') });
});

test.each(['.gatewatch', '.gatewatch/netlists'])(
  'a committed link at %s leads nothing out of the store',
  async (link) => {
    const sandbox = temporaryRepository();
    mkdirSync(sandbox.path('../outside'));
    mkdirSync(sandbox.path(link, '..'), { recursive: true });
    symlinkSync(sandbox.path('../outside'), sandbox.path(link));
    sandbox.commit('Plant');
    await expect(openProject({ cwd: sandbox.root })).rejects.toThrow('a committed link');
  },
);

test('files made to exhaust memory are named and skipped, on a small heap', async () => {
  const sandbox = new Sandbox();
  const { results: _, ...head } = sampleRecord();
  const withResults = (items) => `${JSON.stringify(head).slice(0, -1)},"results":[${items}]}`;
  const file = (name) => sandbox.path('.gatewatch/runs/no-commit', name);
  sandbox.write({
    '.gatewatch/runs/no-commit/good.json': sampleRecord(),
    '.gatewatch/runs/no-commit/dense.json': withResults(`${'{},'.repeat(5e6)}{}`),
    '.gatewatch/runs/no-commit/faulty.json': withResults(`${'0,'.repeat(1e6)}0`),
    '.gatewatch/runs/no-commit/deep.json': withResults('['.repeat(1e5) + ']'.repeat(1e5)),
    '.gatewatch/runs/no-commit/huge.json': '',
  });
  truncateSync(file('huge.json'), LARGEST_FILE_BYTES + 1);
  writeFileSync(file('packed.json'), gzipSync(withResults(' '.repeat(1e6))));
  symlinkSync(sandbox.path('.gatewatch/runs/no-commit/good.json'), file('link.json'));
  sandbox.env.NODE_OPTIONS = '--max-old-space-size=100';
  const skippedBy = async (...args) => {
    const { status, stderr } = await sandbox.gatewatch(...args);
    return [status, ...new Set(stderr.match(/\w+(?=\.json)/g).sort())];
  };
  const expected = [0, 'deep', 'dense', 'faulty', 'huge', 'link', 'packed'];
  expect(await skippedBy('export')).toEqual(expected);
  expect(await skippedBy('report')).toEqual(expected);
});

test("a fork's shard is no baseline, and its text stays text in a terminal, a log, a spreadsheet and a page", async () => {
  const sandbox = new Sandbox();
  const text = '\u001b[2J\u009b2J\n::error::x ##[error]x </script><img src=x onerror=x>';
  const results = PLANTED.results.map((result, at) => ({
    ...result,
    name: ['::error::x', '=cmd()', '../../../../x'][at],
    flow: '__proto__',
    ...(result.status === 'failed' && { message: text }),
  }));
  const shard = { ...PLANTED, suite: text, engine: '../..', results, shard: { index: 1, count: 1 } };
  sandbox.write({ 'whole.json': shard, 'part.json': { ...shard, shard: { index: 1, count: 2 } } });
  const outcomes = [
    await sandbox.gatewatch('merge', 'part.json'),
    await sandbox.gatewatch('merge', 'whole.json', '--untrusted'),
    await sandbox.gatewatch('export'),
    await sandbox.gatewatch('report', '--out', 'site'),
  ];
  expect(outcomes.map(({ status }) => status)).toEqual([2, 1, 0, 0]);
  expect(await baselinesIn(sandbox)).toEqual([]);
  const [refused, merged, csv] = outcomes;
  for (const shown of [refused.stderr, merged.stdout, jsonText(shard)]) {
    expect(shown).toContain('2J');
    expect(shown).not.toMatch(/[^\P{Cc}\n]|^\s*::|##\[/mu);
  }
  expect(csv.stdout).toContain(",'=cmd(),");
  expect(csv.stdout).not.toMatch(/[^\P{Cc}\n]/u);
  expect(readFileSync(sandbox.path('site/index.html'), 'utf8')).not.toContain('<img src=x');
  expect(readdirSync(sandbox.path('..'))).toEqual(['a project', 'cache']);
  expect(readdirSync(sandbox.root).sort()).toEqual(['.gatewatch', 'part.json', 'site', 'whole.json']);
});
