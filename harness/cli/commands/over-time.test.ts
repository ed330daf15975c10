import { readFileSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CONFIG, lengths, suiteOf, toyProject } from '../../compare/testing/toy-project.ts';

const UNREADABLE = { 'gatewatch.config.json': '{ "engine": ' };
const READABLE = { 'gatewatch.config.json': CONFIG };

test('backfill follows first parents, names what it cannot run, and does nothing twice', async () => {
  const project = toyProject(suiteOf(['one']));
  project.env.TOY_LOG = project.path('.git', 'engine-calls');
  project.branch();
  project.commit('Aside', lengths({ all: 90 }));
  project.branch('main');
  project.git('merge', '-q', '--no-ff', '-m', 'Merge', 'feature');
  project.commit('Typo', UNREADABLE);
  const last = project.commit('Mend', { ...READABLE, ...lengths({ all: 80 }) });
  const states = async (...args) => {
    const { status, commits } = await project.json('backfill', ...args);
    return [status, ...commits.map(({ commit, state }) => `${commit.subject} ${state}`)];
  };
  expect(await states('main', '--every', '2', '--last', '2')).toEqual([0, 'Merge measured', 'Mend measured']);
  expect(await states('main')).toEqual([2, 'Start measured', 'Merge stored', 'Typo skipped', 'Mend stored']);
  expect(readFileSync(project.env.TOY_LOG, 'utf8')).toBe('one\n'.repeat(3));
  rmSync(project.path('.gatewatch', 'runs', last), { recursive: true });
  expect(await states('HEAD~1..')).toEqual([0, 'Mend measured']);
  expect((await project.json('backfill', 'HEAD..HEAD~1')).stderr).toContain('holds no commit');
});

describe('bisect', () => {
  test('finds the large step among small ones, or the first past a threshold', async () => {
    const project = toyProject(suiteOf(['one']));
    const commits = [100, 102, 'crash', 102, 130, 131].map((all) => project.commit(`To ${all}`, lengths({ all })));
    expect(await project.json('bisect', project.first)).toMatchObject({
      commits: [{ hash: commits[4] }],
      skipped: [commits[2]],
    });
    const early = await project.json('bisect', project.first, '--metric', 'area', '--threshold', '1');
    expect(early).toMatchObject({ status: 0, commits: [{ hash: commits[1] }] });
    expect(await project.json('bisect', project.first, commits[2])).toMatchObject({
      metric: 'status',
      commits: [{ hash: commits[2] }],
    });
    expect((await project.json('bisect', project.first, commits[0])).stderr).toContain('nothing to find');
    expect((await project.json('bisect', 'HEAD', project.first)).stderr).toContain('give the older commit first');
  });

  test('blames no single commit where the one before cannot be measured', async () => {
    const project = toyProject(suiteOf(['one']));
    project.commit('Typo', UNREADABLE);
    project.commit('Mend', { ...READABLE, ...lengths({ all: 120 }) });
    const { status, stdout } = await project.gatewatch('bisect', project.first);
    expect(status).toBe(2);
    expect(stdout).toMatch(/one of them moved \w+ by \+.*Typo.*Mend/s);
  });
});

describe('drift', () => {
  test('catches changes that each passed the gate, and names the steps of the history', async () => {
    const project = toyProject({ ...suiteOf(['one']), ...lengths({ all: 200 }) });
    expect(await project.json('drift')).toMatchObject({ status: 2, stderr: expect.stringContaining('gate.reference') });
    for (const all of [201, 202, 203]) project.commit(`To ${all}`, lengths({ all }));
    expect((await project.json('gate', '--base', 'HEAD~1')).status).toBe(0);
    expect(await project.json('drift', '--reference', project.first)).toMatchObject({ status: 1 });

    project.commit('Nothing');
    project.commit('Leap', lengths({ all: 230 }));
    project.commit('Nothing');
    await project.json('backfill', 'HEAD');
    const { base, notes } = await project.json('drift');
    expect(base.commit).toBe(project.first);
    expect(notes.join('\n')).toMatch(/Area \(default\) stepped \+13\.\d% at \w+ "Leap"/);
  });

  test('follows a trailer that a rebase left in a later commit', async () => {
    const project = toyProject(suiteOf(['one']));
    project.commit('Grow', lengths({ all: 120 }));
    project.commit('Explain\n\nGatewatch-Accept: power, delay, area: hold time');
    expect((await project.json('drift', '--reference', project.first)).status).toBe(0);
    project.commit('Creep', lengths({ all: 123 }));
    expect((await project.json('drift', '--reference', project.first)).status).toBe(1);
  });

  test('excuses what an accepted commit did, and no more', async () => {
    const project = toyProject({
      ...suiteOf(['one']),
      'gatewatch.config.json': { ...CONFIG, gate: { reference: 'v1' } },
    });
    project.git('tag', 'v1');
    project.branch();
    project.commit('Grow\n\nGatewatch-Accept: power, delay, area: hold time', lengths({ all: 120 }));
    project.branch('main');
    project.git('merge', '-q', '--no-ff', '-m', 'Merge', 'feature');
    expect(await project.json('drift')).toMatchObject({
      status: 0,
      passed: true,
      findings: expect.arrayContaining([expect.objectContaining({ kind: 'regression' })]),
    });
    project.commit('Creep', lengths({ all: 123 }));
    const { status, findings } = await project.json('drift');
    expect(status).toBe(1);
    expect(findings[0].message).toMatch(/without the accepted commits it is \+2\.\d+%/);
  });
});
