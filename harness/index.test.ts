import { expect, onTestFinished, test, vi } from 'vitest';
import { lengths, toyProject } from './compare/testing/toy-project.ts';
import { compare, history, runSuite } from './index.ts';

test('a program runs a suite, compares, reads the history and cancels', async () => {
  const project = toyProject();
  vi.stubEnv('GATEWATCH_CACHE', project.env.GATEWATCH_CACHE);
  onTestFinished(() => void vi.unstubAllEnvs());
  const cwd = project.root;
  const counts = [];
  const record = await runSuite({ cwd, onProgress: ({ done, total }) => counts.push([done, total]) });
  expect(record.results.map(({ status }) => status)).toEqual(['passed', 'passed']);
  expect(counts.at(-1)).toEqual([2, 2]);
  const second = project.commit('Grow', lengths({ all: 120 }));
  expect(await compare('HEAD~1', { cwd, only: ['one'] })).toMatchObject({
    outcome: 'failed',
    cases: [{ name: 'one' }],
  });
  const commits = [];
  for await (const { commit } of history({ cwd })) commits.push(commit.hash);
  expect(commits).toEqual([project.first, second]);
  await expect(compare('--nowhere', { cwd })).rejects.toThrow('--nowhere');
  await expect(runSuite({ cwd, signal: AbortSignal.abort() })).rejects.toThrow('aborted');
});
