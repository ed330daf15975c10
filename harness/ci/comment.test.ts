import { expect, test } from 'vitest';
import { range } from '../../engine/support/arrays.ts';
import { postSummary } from './comment.ts';
import { mockGitHub } from './testing/github-mock.ts';

test("one comment is kept up to date, on any page, and nobody else's is touched", async () => {
  const { github, run, comments } = await mockGitHub('abc');
  const quote = '<!-- gatewatch --> quoted';
  comments.push(...range(150).map((id) => ({ id, body: quote, user: { login: 'someone' } })));
  expect(await postSummary(github, run, '<!-- gatewatch -->\nfirst')).toEqual([7]);
  await postSummary(github, run, `second, for @everyone\n${'a long line\n'.repeat(9000)}`);
  const [own, ...more] = comments.filter(({ body }) => body !== quote);
  expect([own.id, more]).toEqual([150, []]);
  expect(own.body).toMatch(/^<!-- gatewatch -->\n.*abc.*\n\nsecond.*a long line\n\n… The whole text/s);
  expect(own.body).not.toContain('@everyone');
});

test("a fork's summary brings no tag, link, image, mention or reference into the comment", async () => {
  const { github, run, comments } = await mockGitHub('abc');
  const honest = '### Title\n\n| a &lt; b | @&#8203;c |\n\n<details><summary>More</summary>\n\n</details>';
  const hostile = [
    '<img src=x> <!-- \\<a href=x> <details ontoggle=x> <\u0000b>',
    '![x](x) [x]\u0007(x) [r]: x',
    'https://example.invalid www.example.invalid',
    '@all &#64;all &commat;all #12 GH-12 ```mermaid',
  ];
  await postSummary(github, run, [honest, ...hostile].join('\n\n'));
  const [, rest] = comments[0].body.split(honest);
  expect(rest).toContain('mermaid');
  expect(rest.replaceAll('&#8203;', ' ')).not.toMatch(/<|\][(:]|:\/\/|www\.|@a|&#|&commat|#1|GH-|```/);
});

test('a run for an older push, or from another fork, comments nowhere', async () => {
  const { github, run, comments } = await mockGitHub('abc');
  await postSummary(github, { ...run, head_sha: 'older' }, 'text');
  await postSummary(github, { ...run, head_repository: { full_name: 'fork/other' } }, 'text');
  expect(comments).toEqual([]);
});

test('a missing permission is named', async () => {
  const { github, run } = await mockGitHub('abc');
  await expect(postSummary({ ...github, token: 'read-only' }, run, 'text')).rejects.toThrow('pull-requests: write');
});

test.each(['an-app[bot]', 'a-person'])(
  'with the token of %s, its own comment is the one that is kept',
  async (login) => {
    const { github, run, comments, state } = await mockGitHub('abc');
    await postSummary(github, run, 'by the job');
    state.login = login;
    for (const text of ['first', 'second']) await postSummary(github, run, text);
    expect(comments.map(({ body }) => body.split('\n').at(-1))).toEqual(['by the job', 'second']);
  },
);
