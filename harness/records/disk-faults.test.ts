import { expect, test } from 'vitest';
import { isDiskFault } from './disk-faults.ts';

test.each([
  ['EROFS', 'open', true],
  ['ENOENT', 'mkdir', true],
  ['ENOENT', 'open', false],
  ['constructor', 'open', false],
])('%s from %s is a fault of the disk: %s', (code, syscall, expected) => {
  expect(isDiskFault(Object.assign(new Error(code), { code, syscall }))).toBe(expected);
});
