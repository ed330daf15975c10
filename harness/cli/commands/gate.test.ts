import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { compareRevisions } from '../../compare/compare-revisions.ts';
import { CONFIG, lengths, NAND, SEEDED, suiteOf, toyProject } from '../../compare/testing/toy-project.ts';
import { openProject } from '../../project/project.ts';

const open = ({ findings }) => [...new Set(findings.filter(({ accepted }) => !accepted).map(({ kind }) => kind))];

test('twenty gates of a commit against itself raise no alarm', async () => {
  const project = toyProject(suiteOf(['one']));
  project.env.TOY_LOG = project.path('.git', 'engine-calls');
  const quiet = { passed: true, findings: [], cases: [{ status: 'compared' }] };
  expect(await project.gate()).toMatchObject({ ...quiet, status: 0 });
  // The others spare the start of a process.
  for (const name of ['TOY_LOG', 'GATEWATCH_CACHE']) vi.stubEnv(name, project.env[name]);
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const opened = await openProject({ cwd: project.root });
  for (let round = 1; round < 20; round++) {
    expect((await compareRevisions(opened, { base: 'main' })).verdict).toMatchObject(quiet);
  }
  // The missing baseline was measured once, and the head afresh each time.
  expect(readFileSync(project.env.TOY_LOG, 'utf8')).toBe('one\n'.repeat(21));
});

test('uncommitted work is judged and left as it is, and never becomes a baseline', async () => {
  const project = toyProject();
  project.write(lengths({ all: 120 }));
  expect(await project.gate()).toMatchObject({ status: 1, head: { dirty: true } });
  expect(project.git('status', '--porcelain')).toBe('M lengths.json');
  expect(await project.gate('--head', 'HEAD')).toMatchObject({ status: 0 });
  project.branch();
  project.commit('Commit it');
  expect(await project.gate()).toMatchObject({ status: 1, head: { dirty: false } });
});

test('a verdict is written in every form, and never outlives a job that fails', async () => {
  const project = toyProject();
  project.branch('a<b>');
  project.commit('Grow <b>', lengths({ one: 110 }));
  const files = ['--markdown', 'out/v.md', '--junit', 'out/v.xml', '--json-file', 'out/v.json', '--html', 'out/v.html'];
  const read = (ending) => readFileSync(project.path(`out/v.${ending}`), 'utf8');
  const { status, stdout } = await project.gatewatch('gate', '--base', 'main', ...files);
  expect(status).toBe(1);
  expect(stdout).toMatch(/BUF_X1 +100 → 110.*Critical path before/s);
  expect(read('md')).toContain('"Grow &lt;b&gt;" (a&lt;b&gt;; engine command)');
  expect(read('xml')).toContain('failures="4"');
  expect(read('html')).toMatch(/^<!doctype html>/i);
  expect(JSON.parse(read('json')).cases[0].changes.area.ratio).toBeCloseTo(1.099, 2);

  rmSync(project.path('out/v.md'));
  symlinkSync('v.linked', project.path('out/v.md'));
  expect((await project.gatewatch('gate', '--base', 'nowhere', ...files)).status).toBe(2);
  expect(read('linked')).toContain('Not decided');
  expect(read('xml')).toContain('errors="1"');
  expect(existsSync(project.path('out/v.json'))).toBe(false);
});

test('a trailer accepts only its own metrics, only for its own change, and never a wrong netlist', async () => {
  const project = toyProject();
  project.commit('Old\n\nGatewatch-Accept: power, delay, area: long ago');
  project.branch();
  project.commit('Grow\n\nGatewatch-Accept: power, area: hold time\nGatewatch-Accept: delay', lengths({ all: 120 }));
  const partly = await project.gate();
  expect(partly.status).toBe(1);
  expect(new Set(partly.findings.map(({ metric, accepted }) => `${metric} ${accepted?.reason}`))).toEqual(
    new Set(['power hold time', 'area hold time', 'delay undefined']),
  );
  expect(partly.notes.join()).toContain('accepts nothing');
  project.commit('Explain\n\nGatewatch-Accept: delay, time, suite: hold time');
  expect((await project.gate()).status).toBe(0);
  project.commit('Break', lengths({ one: 'wrong', two: 'crash' }));
  const broken = await project.gate();
  expect([broken.status, open(broken)]).toEqual([1, ['wrong', 'failed', 'nothing-compared']]);
  expect(broken.findings[0].message).toContain('output y should be 1 for the vector 10 of the inputs a b');
});

describe('a change cannot loosen its own gate', () => {
  test('by its rules, though they hold once merged', async () => {
    const project = toyProject();
    const none = { meanPercent: null, casePercent: null };
    project.branch();
    project.commit('Loosen', {
      ...lengths({ all: 120 }),
      'gatewatch.config.json': { ...CONFIG, gate: { power: none, delay: none, area: none } },
    });
    const verdict = await project.gate();
    expect(verdict.status).toBe(1);
    expect(verdict.notes.join()).toContain('The rules were edited');
    project.commit('Grow', lengths({ all: 150 }));
    expect((await project.json('gate', '--base', 'HEAD~1')).status).toBe(0);
  });

  test('by dropping a case or a flow, unless it says why', async () => {
    const project = toyProject({ 'gatewatch.config.json': { ...CONFIG, flows: ['a', 'b'] } });
    project.branch();
    project.commit('Drop', { ...suiteOf(['one', 'three']), 'gatewatch.config.json': { ...CONFIG, flows: ['a'] } });
    const verdict = await project.gate('--suite', 'bench/suite.json');
    expect(verdict.status).toBe(1);
    expect(verdict.cases.map(({ name, flow, status }) => `${name} ${flow} ${status}`)).toEqual([
      'one a compared',
      'three a new',
      'one b vanished',
      'two a vanished',
      'two b vanished',
    ]);
    expect(verdict.notes).toContain('The suite toy was edited');
    project.commit('Explain\n\nGatewatch-Accept: suite: they told us nothing');
    expect((await project.gate()).status).toBe(0);
  });

  test('by changing the conditions or the circuit', async () => {
    const project = toyProject();
    project.branch();
    project.commit('Lighten the load', suiteOf(['one', 'two'], { library: { loadFf: 0, clockMhz: 1 } }));
    const honest = await project.gate();
    expect([honest.status, honest.means[0].ratio]).toEqual([0, 1]);
    expect(honest.notes.join()).toContain("compared on the base's definition of: one, two");
    project.commit('Hide a regression behind it', lengths({ all: 120 }));
    expect(open(await project.gate())).toEqual(['regression']);
    project.commit('Make the circuit fit a wrong netlist\n\nGatewatch-Accept: suite: trust me', {
      ...lengths({ all: 'wrong' }),
      'bench/nand.blif': NAND.replace('11 0', '00 1'),
    });
    expect(open(await project.gate())).toEqual(['wrong']);
  });

  test('by committing a stored baseline', async () => {
    const project = toyProject(suiteOf(['one']));
    const { status: _status, stderr: _stderr, ...record } = await project.json('run');
    Object.assign(record.results[0].figures, { powerUw: 1e6, delayNs: 1e6, area: 1e6 });
    project.branch();
    project.write({ [`.gatewatch/runs/${project.first}/${record.id}.json`]: record });
    project.git('add', '--force', '.gatewatch/runs');
    project.commit('Grow', lengths({ all: 120 }));
    expect(open(await project.gate())).toEqual(['regression']);
  });

  test('by bending a golden file to a wrong netlist', async () => {
    const project = toyProject(suiteOf(['one']));
    const file = project.path('bench/suite.golden/one.json');
    const updated = async () => {
      await project.gatewatch('golden', 'update');
      return JSON.parse(readFileSync(file, 'utf8'));
    };
    project.write({ 'bench/nand.blif': NAND.replace('11 0', '00 1') });
    const { rows } = await updated();
    project.write({ 'bench/nand.blif': NAND });
    const right = await updated();
    project.commit('Add the golden file');
    project.branch();
    writeFileSync(file, JSON.stringify({ ...right, rows }));
    project.commit('Bend it', lengths({ all: 'wrong' }));
    const verdict = await project.gate();
    expect(open(verdict)).toEqual(['golden', 'wrong', 'nothing-compared']);
    expect(verdict.notes.join()).toContain('Golden files were edited');
    expect((await project.gatewatch('golden', 'check', '--suite', 'bench/suite.json')).status).toBe(1);
  });
});

test('the change that first brings a configuration is judged by the default rules, and ignored files serve both sides', async () => {
  const project = toyProject({ '.gitignore': '*.blif' });
  project.git('rm', '-q', 'gatewatch.config.json', 'bench/suite.json');
  project.commit('Before gatewatch');
  project.branch();
  const config = { ...CONFIG, gate: { area: { meanPercent: 99 } } };
  project.commit('Adopt it', { ...suiteOf(['one']), ...lengths({ all: 103 }), 'gatewatch.config.json': config });
  expect((await project.gate('--head', 'feature')).findings.map(({ metric }) => metric)).toContain('area');
});

test('the change that brings the configuration and the engine together passes, if its cases do', async () => {
  const project = toyProject(suiteOf(['one']));
  project.git('rm', '-q', 'gatewatch.config.json', 'engine.cjs');
  project.commit('Before gatewatch');
  project.git('revert', '--no-edit', 'HEAD');
  expect(await project.json('gate', '--base', 'HEAD~1')).toMatchObject({ status: 0, cases: [{ status: 'repaired' }] });
  project.write(lengths({ all: 'wrong' }));
  expect(open(await project.json('gate', '--base', 'HEAD~1'))).toEqual(['wrong']);
});

test('a baseline that cannot be built is not waved through', async () => {
  const build = [process.execPath, '-e', 'process.exit(1)'];
  const project = toyProject({ 'gatewatch.config.json': { ...CONFIG, engine: { ...CONFIG.engine, build } } });
  project.branch();
  project.commit('Mend', { 'gatewatch.config.json': CONFIG });
  expect(await project.gate()).toMatchObject({ status: 2, stderr: expect.stringContaining('does not build') });
});

test('compare takes any two commits, with seeds and sampled run times', async () => {
  const project = toyProject({
    ...suiteOf(['one']),
    ...lengths({ all: [98, 100, 102] }),
    'gatewatch.config.json': { ...SEEDED, gate: { maxSeeds: 3 } },
  });
  project.commit('Other luck', lengths({ all: [102, 99, 100] }));
  const { status, outcome, means } = await project.json(
    'compare',
    'HEAD',
    'HEAD~1',
    '--exact',
    '--seeds',
    '3',
    '--repeats',
    '2',
  );
  const [area, time] = means.slice(2);
  expect([status, outcome]).toEqual([0, 'undecided']);
  expect(area.ratio).toBeCloseTo(300 / 301, 3);
  expect(area.scatter).toBeGreaterThan(1.03);
  expect(time.interval[0]).toBeLessThanOrEqual(time.ratio);
  expect(time.interval[1]).toBeGreaterThanOrEqual(time.ratio);
});

test('only the case in doubt is sampled further, and its samples serve the next verdict', async () => {
  const project = toyProject({ 'gatewatch.config.json': SEEDED, ...lengths({ one: [100, 104, 100, 104] }) });
  project.write({ 'gatewatch.config.json': { ...SEEDED, gate: { maxSeeds: 4 } } });
  project.commit('Limit the seeds');
  project.branch();
  project.commit('Other luck', lengths({ one: [104, 100, 104, 100] }));
  project.env.TOY_LOG = project.path('.git', 'engine-calls');
  expect(await project.gate()).toMatchObject({ status: 0, cases: [{ samples: 4 }, { samples: 1 }] });
  rmSync(project.env.TOY_LOG);
  await project.gate();
  expect(readFileSync(project.env.TOY_LOG, 'utf8')).toBe('one\ntwo\n');
});
