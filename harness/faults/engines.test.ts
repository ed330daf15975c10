import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { Store } from '../records/store.ts';
import { runProgram } from '../system/processes/run-program.ts';
import { Sandbox } from '../testing/repository.ts';
import { AND_NETLIST, netlistOf, runRecord, toyProject, WRONG_NETLIST } from '../testing/toy-engine.ts';
import { hasEnded, PATIENCE, watchedProject } from './testing/watched-project.ts';

test('every kind of bad engine fails its own case and no other', async () => {
  const sandbox = new Sandbox();
  const answers = {
    wrong: WRONG_NETLIST,
    garbage: 'module m(a, b, y); input',
    half: AND_NETLIST.replace('endmodule', ''),
    halfMapped: netlistOf('wire n;\nassign n = a & b;\nBUF_X1 g(.A(n), .Y(y));'),
    barred: netlistOf('AND2_X2 g(.A(a), .B(b), .Y(y));'),
  };
  const script = `
    const answer = ${JSON.stringify(answers)}[name];
    if (answer) return fs.writeFileSync(netlist, answer);
    if (name === 'crash') process.kill(process.pid, 'SIGKILL');
    if (name === 'refusal') { console.error('no \\x1b[2Jlicence'); process.exit(3); }
    if (name === 'silent') return;
    if (name === 'greedy') return require('child_process').execFileSync(process.execPath, ['-e', 'a = Buffer.alloc(4e8, 1); setInterval(() => {}, 1e3)']);`;
  const names = ['crash', 'refusal', 'silent', 'greedy', ...Object.keys(answers), 'good'];
  const files = toyProject(names, script);
  const limit = process.platform === 'win32' ? ['--timeout', '5'] : ['--memory-mb', '300'];
  sandbox.write({ ...files, 'suite.json': { ...(files['suite.json'] as object), library: { dontUse: ['AND2_X2'] } } });
  const { status, stdout } = await sandbox.gatewatch('run', '--jobs', '2', ...limit, '--csv', 'out.csv');
  expect(status).toBe(1);
  const [{ results }] = new Store(sandbox.path('.gatewatch')).runsOf(null);
  expect(results).toMatchObject([
    { cause: 'crash', message: expect.stringContaining('SIGKILL') },
    { cause: 'error', message: expect.stringContaining('exited with 3') },
    { cause: 'error', message: 'the engine wrote no netlist' },
    { cause: process.platform === 'win32' ? 'timeout' : 'memory' },
    { status: 'mismatch', counterexample: { output: 'y', expected: 0 } },
    { cause: 'error', message: expect.stringMatching(/netlists.*\.v\.gz:1: /) },
    { cause: 'error', message: expect.stringContaining('endmodule') },
    { cause: 'error', message: expect.stringContaining('not a library cell') },
    { cause: 'error', message: expect.stringContaining('AND2_X2 is barred') },
    { status: 'passed', check: { strength: 'proved' } },
  ]);
  expect(results[4]).not.toHaveProperty('figures');
  expect(stdout).toMatch(/output y is 1 and should be 0 for\s+a=(1 b=0|0 b=1)/);
  expect(stdout).toContain('1 of 10 passed');
  expect(stdout).not.toContain('\x1b');
  expect(readFileSync(sandbox.path('out.csv'), 'utf8').trim().split('\n')).toHaveLength(11);
});

test('an engine that hangs, or floods its output for ever, is cut off with all that it started', async () => {
  const script = "for (const text = 'x'.repeat(2 ** 16); ; ) try { fs.writeSync(1, text) } catch {}";
  const project = watchedProject(['hang', 'flood'], { script, sandbox: new Sandbox() });
  project.env.HANG_AT = 'Ahang';
  const { results } = await runRecord(project, '--timeout', '1', '--jobs', '2');
  expect(results).toMatchObject(Array(2).fill({ status: 'failed', cause: 'timeout' }));
  // On a busy machine the time may be up before the child has started.
  await vi.waitUntil(() => !project.hangingPid() || hasEnded(project.hangingPid()), PATIENCE);
  expect(project.scratchFiles()).toEqual([]);
});

test('of a flood, only the end is kept', async () => {
  const flood = "process.stdout.write('x'.repeat(2 ** 25) + 'the end')";
  const { stdout } = await runProgram({ command: [process.execPath, '-e', flood] });
  expect([stdout.length <= 2 ** 23, stdout.slice(-7)]).toEqual([true, 'the end']);
});
