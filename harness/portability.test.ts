import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../engine/support/package-path.ts';

const paths = ['.ci', '.github', 'docs', 'engine', 'golden', 'harness', 'reports', 'suites'].flatMap((top) =>
  readdirSync(packagePath(top), { recursive: true }).map((path) => `${top}/${path.replaceAll('\\', '/')}`),
);

test('Windows and macOS can check every file out', () => {
  const lowered = paths.map((path) => path.toLowerCase());
  expect(paths.filter((_, at) => lowered.indexOf(lowered[at]) !== at)).toEqual([]);
  const isBarred = /\/(con|prn|aux|nul|com\d|lpt\d)([./]|$)|[<>:"|?*]|[. ](\/|$)/;
  // That leaves half of Windows's 260 characters for the place of the clone.
  expect(lowered.filter((path) => isBarred.test(path) || path.length > 130)).toEqual([]);
});
