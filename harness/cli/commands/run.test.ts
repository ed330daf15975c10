import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { PassedCase } from '../../records/run-record.ts';
import { Store } from '../../records/store.ts';
import { Sandbox, temporaryRepository } from '../../testing/repository.ts';
import { repeatablePart, runRecord, toyProject, WRONG_NETLIST } from '../../testing/toy-engine.ts';

test('outside git, the built-in engine writes the same bytes with one job and with two', async () => {
  const sandbox = new Sandbox();
  const cases = [
    { name: 'adder', adder: { bits: 3 } },
    { name: 'rom', rom: { addressBits: 4, dataBits: 3, seed: 1 } },
    { name: 'pipeline', datapath: { bits: 2 } },
  ];
  sandbox.write({ 'suite.json': { name: 'small', effort: 'low', cases } });
  const one = await runRecord(sandbox, '--suite', 'suite.json', '--jobs', '1');
  const two = await runRecord(sandbox, '--suite', 'suite.json', '--jobs', '2');
  expect(one).toMatchObject({ commit: null, dirty: false, engine: 'builtin', suite: 'small' });
  expect(one.results.map(({ name, status }) => `${name} ${status}`)).toEqual(cases.map(({ name }) => `${name} passed`));
  expect(repeatablePart(two)).toEqual(repeatablePart(one));

  const store = new Store(sandbox.path('.gatewatch'));
  expect(store.runsOf(null)).toEqual([one, two]);
  const { netlist, figures, cost } = one.results[0] as PassedCase;
  expect(Object.keys(cost.stagesMs)).toEqual(expect.arrayContaining(['start-up', 'read', 'check', 'measure']));
  const measured = await sandbox.gatewatch('measure', store.netlistFile(netlist), '--json');
  expect(JSON.parse(measured.stdout)).toMatchObject(figures);
});

test('a fault that one vector in 2^40 shows is found by the proof', async () => {
  const sandbox = new Sandbox();
  const inputs = Array.from({ length: 40 }, (_, at) => `i${at}`);
  const needle = '1101001110010111000101101100101001110100';
  const ports = `.model m\n.inputs ${inputs.join(' ')}\n.outputs y\n`;
  sandbox.write({
    ...toyProject(['needle']),
    'and.blif': `${ports}.names ${inputs.join(' ')} y\n${needle} 1\n.end\n`,
    'answer.v': `module m(${inputs}, y); input ${inputs}; output y; assign y = 1'b0; endmodule`,
  });
  const { results } = await runRecord(sandbox);
  expect(results).toMatchObject([{ status: 'mismatch', counterexample: { expected: 1, vectors: [needle] } }]);
});

test('a record names its commit, says when it is dirty, and keeps the store out of git', async () => {
  const sandbox = temporaryRepository();
  const hash = sandbox.commit('Start\n\nGatewatch-Accept: area: worth it', toyProject(['a']));
  sandbox.write({ 'notes.txt': 'a stray file' });
  const { stdout, stderr } = await sandbox.gatewatch('run', '--repeats', '3', '--seeds', '2', '--report');
  expect(stderr).toContain('without the untracked notes.txt;');
  expect(existsSync(/^Report: (.*)$/m.exec(stdout)?.[1] ?? '')).toBe(true);
  const [clean] = new Store(sandbox.path('.gatewatch')).runsOf(hash);
  expect(clean).toMatchObject({ branch: 'main', dirty: false, engine: 'command' });
  expect(clean.commit).toMatchObject({ subject: 'Start', accepted: [{ metrics: ['area'], reason: 'worth it' }] });
  expect(clean.results.map(({ seed }) => seed)).toEqual([1, 2]);
  const { samplesMs, timeMs } = (clean.results[0] as PassedCase).cost;
  expect(samplesMs.toSorted((a, b) => a - b)).toEqual([expect.any(Number), timeMs, expect.any(Number)]);
  expect(sandbox.git('status', '--porcelain')).toBe('?? notes.txt');

  sandbox.write({ 'answer.v': WRONG_NETLIST });
  expect(await runRecord(sandbox)).toMatchObject({ commit: { hash }, dirty: true, results: [{ status: 'mismatch' }] });
});

test.each([
  [['--flow', 'basline'], 'did you mean baseline?'],
  [['--shard', '0/3'], 'from 1 to N'],
  [['--suite', 'bad-driver.json'], 'NOPE'],
  [['--store', 'bad-driver.json'], 'the store must be a folder'],
])('%j is refused before anything runs', async (args, message) => {
  const sandbox = new Sandbox();
  sandbox.write({ 'bad-driver.json': { library: { driver: 'NOPE' }, cases: [{ name: 'a', adder: { bits: 1 } }] } });
  expect(await sandbox.gatewatch('run', ...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(sandbox.root, { recursive: true }).join()).not.toContain('runs');
});
