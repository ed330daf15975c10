import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Repository } from '../system/git/repository.ts';
import { temporaryRepository } from '../testing/repository.ts';
import { findBaseline } from './baseline.ts';

beforeEach(() => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
});
afterEach(() => vi.unstubAllEnvs());

/** `main` has moved on from where `feature` left it; refs/pull/1/merge joins the two, on no branch. */
function forge(featureCommits = 1) {
  const project = temporaryRepository();
  const start = project.commit('Start');
  const fork = project.commit('Fork');
  project.git('checkout', '-qb', 'feature');
  for (let count = 0; count < featureCommits; count++)
    project.git('commit', '-q', '--allow-empty', '-m', `Work ${count}`);
  project.git('checkout', '-q', 'main');
  const tip = project.commit('Move on');
  project.git('checkout', '-q', '--detach');
  project.git('merge', '-q', '--no-ff', 'feature', '-m', `Merge ${project.git('rev-parse', 'feature')} into ${tip}`);
  const merge = project.git('rev-parse', 'HEAD');
  project.git('update-ref', 'refs/pull/1/merge', merge);
  project.git('checkout', '-q', 'main');
  const shallowClone = (ref) => {
    const clone = temporaryRepository();
    clone.git('remote', 'add', 'origin', pathToFileURL(project.root).href);
    clone.git('fetch', '-q', '--depth=1', 'origin', ref);
    clone.git('checkout', '-q', '--detach', 'FETCH_HEAD');
    return clone;
  };
  return { project, start, fork, tip, merge, shallowClone };
}

const baselineIn = async (project, base, head = 'HEAD') =>
  (await findBaseline(new Repository(project.root), base, project.git('rev-parse', head))).hash;

test('the baseline is the merge base, and there must be one', async () => {
  const { project, fork } = forge();
  expect(await baselineIn(project, 'main', 'feature')).toBe(fork);
  await expect(baselineIn(project, 'mian')).rejects.toThrow('"mian" names no commit');
  await expect(baselineIn(project, '--all')).rejects.toThrow('names no commit');
  project.git('checkout', '-q', '--orphan', 'lone');
  project.commit('Alone');
  await expect(baselineIn(project, 'main')).rejects.toThrow('no common ancestor');
});

test('a test merge is judged against its first parent, but only on the word of the forge', async () => {
  const { project, start, tip, merge } = forge();
  expect(await baselineIn(project, start, merge)).toBe(tip);
  project.git('update-ref', '-d', 'refs/pull/1/merge');
  expect(await baselineIn(project, start, merge)).toBe(start);
  vi.stubEnv('GITHUB_REF', 'refs/pull/1/merge');
  vi.stubEnv('GITHUB_SHA', tip);
  expect(await baselineIn(project, start, merge)).toBe(start);
  vi.stubEnv('GITHUB_SHA', merge);
  expect(await baselineIn(project, start, merge)).toBe(tip);
});

describe('a shallow clone', () => {
  test('fetches its base by any name, and is deepened', async () => {
    const { fork, tip, start, shallowClone } = forge(40);
    for (const base of ['main', 'origin/main', tip]) expect(await baselineIn(shallowClone('feature'), base)).toBe(fork);
    expect(await baselineIn(shallowClone('main'), 'HEAD~2')).toBe(start);
  });

  test('of a test merge gets its parents and the commits of the change', async () => {
    const { tip, shallowClone } = forge(3);
    const clone = shallowClone('refs/pull/1/merge');
    expect(await baselineIn(clone, 'origin/main')).toBe(tip);
    expect(clone.git('rev-list', '--count', `${tip}..HEAD`)).toBe('4');
  });

  test('is explained where it cannot be deepened', async () => {
    const clone = forge().shallowClone('feature');
    await expect(baselineIn(clone, 'nowhere')).rejects.toThrow(/shallow clone.*fetch-depth: 0/);
    clone.git('fetch', '-q', '--depth=1', 'origin', 'main');
    clone.git('remote', 'set-url', 'origin', join(clone.root, 'gone'));
    await expect(baselineIn(clone, 'origin/main')).rejects.toThrow(/could not be deepened.*git fetch --unshallow/s);
  });
});
