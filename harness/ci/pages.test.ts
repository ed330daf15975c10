import { expect, test } from 'vitest';
import { deploySite } from './pages.ts';
import { mockGitHub } from './testing/github-mock.ts';

test('a second night on the same commit updates the site', async () => {
  const { github, site, state } = await mockGitHub('abc');
  state.statuses = ['deployment_in_progress', 'deployment_attempt_error'];
  expect(await deploySite(github, site, 1)).toBe('https://pages.invalid/');
  state.dataCommit = 'data2';
  await deploySite(github, { ...site, artifactId: 2 }, 1);
  expect([...state.deployed.values()]).toEqual([1, 2]);
});

test("a private repository's site is not made public unless the user says so", async () => {
  const { github, site, state } = await mockGitHub('abc');
  state.isPrivate = true;
  await expect(deploySite(github, site, 1)).rejects.toThrow('anyone could read');
  expect(state.deployed.size).toBe(0);
  await deploySite(github, { ...site, mayBePublic: true }, 1);
  Object.assign(state, { arePagesPublic: false, dataCommit: 'data2' });
  await deploySite(github, site, 1);
  expect(state.deployed.size).toBe(2);
});

test('a failed deployment and a missing permission are named', async () => {
  const { github, site, state } = await mockGitHub('abc');
  state.statuses = ['deployment_content_failed'];
  await expect(deploySite(github, site, 1)).rejects.toThrow('deployment_content_failed');
  await expect(deploySite({ ...github, token: 'read-only' }, site, 1)).rejects.toThrow('pages: write');
});
