import { expect, test } from 'vitest';
import { repositoryOnWeb } from './web-address.ts';

test.for([
  'https://example.org/team/chip.git',
  'https://user:secret@example.org/team/chip/',
  'git@example.org:team/chip.git',
  'ssh://git@example.org:2222/team/chip.git',
])('links the commits of %s', (url) => {
  expect(repositoryOnWeb(url)).toEqual({ name: 'team/chip', commitUrl: 'https://example.org/team/chip/commit/' });
});

test.for(['/srv/chip.git', '../chip', 'C:\\work\\chip', 'file:///srv/chip', 'javascript://example.org/x'])(
  'has no link for %s',
  (url) => {
    expect(repositoryOnWeb(url)).toBeNull();
  },
);
