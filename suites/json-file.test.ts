import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { folderWith } from '../engine/formats/testing/circuits.ts';
import { parseJson, readJsonFile } from './json-file.ts';

const schema = z.strictObject({
  name: z.string(),
  library: z
    .strictObject({ loadFf: z.number().min(0), dontUse: z.array(z.string()) })
    .partial()
    .optional(),
  goal: z.union([z.string(), z.strictObject({ delay: z.strictObject({ maxNs: z.number() }) })]).optional(),
  cases: z.array(z.strictObject({ file: z.string(), seed: z.number().optional() })).default([]),
});
const parse = (text) => parseJson(text, 'a.json', schema);

describe('JSON as people write it', () => {
  test('takes a byte-order mark, comments and trailing commas', () => {
    const text = '\uFEFF// mine\r\n{ "name": "x", /* all */ "cases": [ { "file": "a//b", }, ], }';
    expect(parse(text)).toEqual({ name: 'x', cases: [{ file: 'a//b' }] });
  });

  test('takes no-break spaces for blanks, but not in a string', () => {
    expect(parse('{\u00a0"name":\u00a0"a\u00a0b"\u00a0}').name).toBe('a\u00a0b');
  });

  test('warns once of a code page, and only where it matters', () => {
    const warn = vi.spyOn(console, 'error').mockImplementation(() => {});
    const read = (text) => {
      const file = join(folderWith({ 'a.json': Buffer.from(text, 'latin1') }), 'a.json');
      readJsonFile(file, schema);
      return readJsonFile(file, schema).name;
    };
    expect([read('// café\n{ "name": "x" }'), read('{\n"name": "café \x80" }')]).toEqual(['x', 'café €']);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/a.json:2: the file is not in UTF-8, so "café €" is a guess/)],
    ]);
    warn.mockRestore();
  });

  test.each([
    [
      '{ "name": "x", "goal": { "delay": {\n"maxns": 1 } } }',
      ':2: unknown key "maxns" in goal.delay; did you mean "maxNs"?',
    ],
    ['{ "name": "x",\n"loadFf": 5 }', 'a.json:2: unknown key "loadFf"; it belongs in "library"'],
    ['{ “name”: "x" }', 'use straight double quotes'],
    ['{ "name": "C:\\users" }', 'write paths with /'],
    ['{\n"nmae": "x" }', 'a.json:2: unknown key "nmae"; did you mean "name"?'],
    ['{ "name": "x",\n"library": {\n"load": 5 } }', 'a.json:3: unknown key "load" in library; did you mean "loadFf"?'],
    ['{ "name": "x", "library": { "dont_use": [] } }', 'did you mean "dontUse"?'],
    [
      '{ "name": "x", "cases": [{ "file": "a" },\n{ "flie": "b" }] }',
      ':2: unknown key "flie" in cases[1]; did you mean "file"?',
    ],
    ['{ "name": "x", "cases": [\n{ }] }', 'a.json:2: cases[0].file is missing'],
    [
      '{ "name": "x", "library":\n{ "loadFf": "5" } }',
      'a.json:2: library.loadFf: expected number, received string (a number takes no quotes)',
    ],
    ['{ "name": "x",\n"name": "y" }', 'a.json:2: the key "name" is given twice'],
    ['{ "name": "x"\n"cases": [] }', 'a.json:2: not valid JSON: comma expected at "cases"'],
    ['{ "name": "lib\\cells.lib" }', 'write paths with /'],
    ['{ "name": "x",\n', 'at the end of the file'],
    ['// nothing', 'not valid JSON: value expected'],
    ['[]', 'a.json:1: expected object, received array'],
  ])('explains %j', (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });
});
