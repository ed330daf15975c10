import { spawn } from 'node:child_process';
import { chmodSync, closeSync, existsSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../engine/support/package-path.ts';
import { lacking, needTools } from '../../engine/testing/judges.ts';
import { sampleRecord } from '../testing/records.ts';
import { CLI, outcomeOf, Sandbox } from '../testing/repository.ts';
import { BUFFERED_NETLIST, runRecord } from '../testing/toy-engine.ts';
import { watchedProject } from './testing/watched-project.ts';

/** A project of two cases with unlike netlists. When the second begins, the folders that `fill` was given fill up. */
function fillingProject() {
  const script = `if (name === '2') {
    if (process.env.FILL) fs.writeFileSync(process.env.FULL_DISK_LIST, process.env.FILL);
    return fs.writeFileSync(netlist, ${JSON.stringify(BUFFERED_NETLIST)});
  }`;
  const project = watchedProject(['1', '2'], { script });
  const FULL_DISK_LIST = project.path('..', 'full');
  const NODE_OPTIONS = `--require ${JSON.stringify(packagePath('harness/faults/testing/full-disk.cjs'))}`;
  Object.assign(project.env, { FULL_DISK_LIST, NODE_OPTIONS });
  const fill = (...folders: string[]) => {
    rmSync(FULL_DISK_LIST, { force: true });
    project.env.FILL = JSON.stringify(folders);
  };
  return Object.assign(project, { fill });
}

const said = (text) => expect.stringMatching(text);
const filesIn = (folder) => readdirSync(folder, { recursive: true }).join(' ');

test("when the store's disk fills up, the results are shown and kept, and move in later", async () => {
  const project = fillingProject();
  project.fill(project.store.folder);
  expect(await project.gatewatch('run', '--jobs', '1')).toMatchObject({
    status: 2,
    stdout: said('2 of 2 passed'),
    stderr: said('the disk is full.*results wait in'),
  });
  expect(filesIn(project.store.folder)).not.toMatch(/partial|json/);

  project.fill();
  expect((await project.gatewatch('backfill', 'HEAD')).stdout).toContain('1 stored before');
  const [{ results }] = project.store.runs();
  expect(results.map(({ netlist }) => project.store.netlist(netlist))).toEqual([said('AND2_X1'), said('BUF_X4')]);
  expect(project.calls()).toBe('A1 A2');
});

test('a full disk is no verdict on a case: the run stops with 2, and resumes', async () => {
  const project = fillingProject();
  project.fill(project.scratch);
  expect(await project.gatewatch('run', '--jobs', '1')).toMatchObject({
    status: 2,
    stderr: said('disk is full; TMPDIR'),
  });
  project.fill(project.store.folder, project.env.GATEWATCH_CACHE);
  expect(await project.gatewatch('run')).toMatchObject({ status: 2, stderr: said('\\.v\\.gz: the disk is full') });
  expect(project.store.runFiles()).toEqual([]);
  project.fill();
  expect((await runRecord(project)).results).toMatchObject(Array(2).fill({ status: 'passed' }));
  expect(project.calls()).toBe('A1 A2 A2 A2');
});

/** Permission bits bind root too, in a process that lacks the capability to override them. */
function bound(context, sandbox, ...args) {
  if (!process.getuid) context.skip('Windows has no permission bits');
  const isRoot = process.getuid() === 0;
  if (isRoot) needTools(context, 'setpriv');
  const drop = isRoot ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'] : [];
  const [program, ...words] = [...drop, process.execPath, CLI, ...args];
  return outcomeOf(spawn(program, words, { cwd: sandbox.root, env: sandbox.env }));
}

test('with a read-only store, run refuses at once, and the gate uses its baseline and decides', async (context) => {
  const project = watchedProject(['1']);
  await runRecord(project);
  project.commit('B', { side: 'B', 'answer.v': BUFFERED_NETLIST });
  const { folder } = project.store;
  const before = filesIn(folder);
  const setModes = (mode) => {
    for (const path of ['', ...readdirSync(folder, { recursive: true })]) chmodSync(join(folder, path), mode);
  };
  setModes(0o555);
  onTestFinished(() => setModes(0o755));
  const denied = said('the store cannot be written .*permission denied');
  expect(await bound(context, project, 'run')).toMatchObject({ status: 2, stdout: '', stderr: denied });
  expect(await bound(context, project, 'gate', '--base', 'HEAD~1')).toMatchObject({
    status: 1,
    stdout: said('BUF_X4'),
    stderr: denied,
  });
  expect([project.calls(), filesIn(folder)]).toEqual(['A1 B1', before]);
  expect(filesIn(project.path('../cache/unstored'))).toMatch(/\.v\.gz.*\.json|\.json.*\.v\.gz/);
});

test('output that is lost gives 2; output that its reader closed does not', async (context) => {
  if (!existsSync('/dev/full')) lacking(context, '/dev/full');
  const sandbox = new Sandbox();
  const full = openSync('/dev/full', 'w');
  onTestFinished(() => closeSync(full));
  const lost = spawn(process.execPath, [CLI, 'flows', 'baseline'], { stdio: ['ignore', full, 'pipe'] });
  expect(await outcomeOf(lost)).toMatchObject({ status: 2, stderr: 'gatewatch: standard output: the disk is full\n' });

  sandbox.write({ '.gatewatch/runs/no-commit/a.json': sampleRecord() });
  const closed = sandbox.start('export');
  closed.stdout.destroy();
  expect(await outcomeOf(closed)).toMatchObject({ status: 0, stderr: '' });
});
