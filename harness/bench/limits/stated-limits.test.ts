import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../../engine/support/errors.ts';
import { LIMITS } from '../../../engine/support/limits.ts';
import { packagePath } from '../../../engine/support/package-path.ts';
import { scratchFolder } from '../../../engine/testing/judges.ts';
import { PARSERS } from '../fuzz/parsers.ts';
import { REFUSAL, STATED_LIMITS } from './stated-limits.ts';

const readWith = async (parser, content) => (await PARSERS[parser].reader(scratchFolder()))(Buffer.from(content));
const quick = STATED_LIMITS.filter(({ parser }) => parser);

test.for(quick)('past the limit on $name, a refusal names it', async ({ parser, value, beyond, content }) => {
  const error = await readWith(parser, content(beyond ?? value + 1)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(REFUSAL);
});

test.for(quick.filter(({ value }) => value <= 10_000))('at the limit on $name, a file is read', async (limit) => {
  await expect(readWith(limit.parser, limit.content(limit.value))).resolves.not.toThrow();
});

test('JSON may not nest without end, whatever closes in between', async () => {
  await expect(readWith('config', '[}'.repeat(50_000))).rejects.toThrow('input:1: the file is nested over the limit');
});

test('the manual states each limit at its value', () => {
  const [, section] = readFileSync(packagePath('docs/formats.md'), 'utf8').split('## Limits');
  for (const { name, value } of STATED_LIMITS) {
    const stated = value === LIMITS.fileBytes ? `${value / 2 ** 20} MiB` : value.toLocaleString('en-US');
    expect(section, name).toContain(`| ${stated} `);
  }
});
