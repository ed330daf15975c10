import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { pathToFileURL } from 'node:url';
import { validateAction, validateWorkflow } from '@action-validator/core';
import { createLinter } from 'actionlint';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../engine/support/package-path.ts';
import { needTools } from '../../engine/testing/judges.ts';
import { Store } from '../records/store.ts';
import { temporaryRepository } from '../testing/repository.ts';
import { BUFFERED_NETLIST, runRecord, toyProject } from '../testing/toy-engine.ts';
import { workflowFiles } from './set-up.ts';
import { mockGitHub, TOKEN } from './testing/github-mock.ts';
import { WorkflowRunner } from './testing/workflow-runner.ts';

const own = readdirSync(packagePath('.github/workflows')).map((name) => [
  name,
  readFileSync(packagePath('.github/workflows', name), 'utf8'),
]);
const generated = Object.entries(workflowFiles('yosys', 'owner/gatewatch@v1')) as string[][];

const lint = await createLinter();

/** actionlint checks expressions, contexts and script injection; action-validator the schema. */
function complaintsAbout(name: string, text: string): unknown[] {
  // This build of actionlint is older than GitHub's context `vars`.
  const complaints = lint(text, name).filter(({ message }) => !message.startsWith('undefined variable "vars"'));
  return [...complaints, ...validateWorkflow(text).errors];
}

test.each([...own, ...generated])('%s passes both validators', (name, text) => {
  expect(complaintsAbout(name, text)).toEqual([]);
  expect(parse(text).permissions).toSatisfy((permissions: object) => !Object.values(permissions).includes('write'));
});

test('the action is valid, and the validators can fail', () => {
  const action = readFileSync(packagePath('.github/actions/gatewatch/action.yml'), 'utf8');
  expect(validateAction(action).errors).toEqual([]);
  expect(validateAction(action.replace('shell: bash', 'shel: bash')).errors).not.toEqual([]);
  const [name, text] = generated[2];
  expect(complaintsAbout(name, text.replace('needs.record', 'needs.recrod'))).not.toEqual([]);
});

test("init's starter project runs, and a second init keeps what is there", async (context) => {
  needTools(context, 'berkeley-abc');
  const sandbox = temporaryRepository();
  sandbox.commit('Start');
  expect((await sandbox.gatewatch('init', '--action', 'owner/gatewatch@v1')).status).toBe(0);
  expect(readFileSync(sandbox.path('.github/workflows/gatewatch-gate.yml'), 'utf8')).toMatch(
    /install --yes berkeley-abc\n +- uses: owner\/gatewatch\/\.github\/actions\/gatewatch@v1/,
  );
  expect(await runRecord(sandbox, '--only', 'adder8')).toMatchObject({ dirty: true, results: [{ status: 'passed' }] });
  expect((await sandbox.gatewatch('init', '--action', 'owner/gatewatch@v2')).stdout).not.toContain('wrote');
});

/** Takes the locked dependencies from here instead of a registry. */
const OFFLINE_NPM = `#!/usr/bin/env bash
set -eu
[ "$1 $2" = 'ci --omit=dev' ] && [ -s package-lock.json ]
ln -s "$INSTALLED_PACKAGES" node_modules
`;

test('the workflows that init writes run against a local remote', async (context) => {
  needTools(context, 'bash', 'tar');
  const sandbox = temporaryRepository();
  const remote = pathToFileURL(sandbox.path('../remote.git')).href;
  sandbox.git('init', '--quiet', '--bare', '../remote.git');
  sandbox.write({ ...toyProject(['a', 'b']), '.gitignore': '*.tgz\n', '../bin/npm': OFFLINE_NPM });
  expect(await sandbox.gatewatch('init')).toMatchObject({ status: 0 });
  const base = sandbox.commit('Start');
  sandbox.git('push', remote, 'main');
  mkdirSync(sandbox.path('../ci'));
  const PATH = sandbox.path('../bin') + delimiter + sandbox.env.PATH;
  const runner = new WorkflowRunner(sandbox.path('../ci'), remote, {
    ...sandbox.env,
    PATH,
    INSTALLED_PACKAGES: packagePath('node_modules'),
  });
  const run = (name: string, ref: string, env = {}, given = {}) =>
    runner.run(sandbox.path(`.github/workflows/gatewatch-${name}.yml`), {
      ref,
      env,
      context: {
        'github.token': TOKEN,
        'github.event.workflow_run.id': '1',
        'github.event.merge_group.base_sha': '',
        ...given,
      },
    });

  const nightly = await run('nightly', 'refs/heads/main');
  expect(nightly.filter(({ failed }) => failed)).toEqual([]);
  expect(nightly.map(({ name }) => name)).toEqual([...Array(4).fill('shard'), 'record', 'drift']);
  expect(readdirSync(runner.artifacts)).toContain('gatewatch-dashboard');
  await sandbox.gatewatch('sync', '--pull', '--remote', remote);
  expect(new Store(sandbox.path('.gatewatch')).runsOf(base)).toMatchObject([
    { results: [{ name: 'a' }, { name: 'b' }] },
  ]);

  sandbox.git('switch', '--create', 'topic');
  const head = sandbox.commit('Add a buffer', { 'answer.v': BUFFERED_NETLIST });
  sandbox.git('switch', '--detach', 'main');
  sandbox.git('merge', '--no-ff', '--message', `Merge ${head} into ${base}`, 'topic');
  sandbox.git('push', remote, 'HEAD:refs/pull/7/merge');
  const [gate] = await run('gate', 'refs/pull/7/merge', { GITHUB_BASE_REF: 'main' });
  expect(gate).toMatchObject({ failed: true, summary: expect.stringMatching(/BUF\\?_X4/) });

  const [queued] = await run('gate', 'refs/pull/7/merge', {}, { 'github.event.merge_group.base_sha': base });
  expect(queued).toMatchObject({ failed: true, summary: expect.stringMatching(/BUF\\?_X4/) });

  const { env, run: workflowRun, comments } = await mockGitHub(head);
  sandbox.write({ '../event.json': { workflow_run: workflowRun } });
  const event = {
    GITHUB_EVENT_PATH: sandbox.path('../event.json'),
    ...env,
  };
  expect(await run('comment', 'refs/heads/main', event)).toMatchObject([{ failed: false }]);
  expect(comments).toMatchObject([{ body: expect.stringContaining(gate.summary.trim().split('\n').at(-1) ?? '') }]);
});
