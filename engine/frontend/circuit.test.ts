import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folderWith, library, notesOf, parserOf, tablesOf } from '../formats/testing/circuits.ts';
import { SAMPLES } from '../formats/testing/samples.ts';
import { InputError } from '../support/errors.ts';
import { needData } from '../testing/judges.ts';
import { readCircuit } from './circuit.ts';

describe.each(Object.entries(SAMPLES))('%s', (extension, text) => {
  const name = `c.${extension}`;
  const read = (file: string, content: string | Uint8Array) =>
    readCircuit(join(folderWith({ [file]: content }), file), { library });
  const summary = (model) => [model.entity.inputNames, model.entity.outputNames, tablesOf(model)];

  test('the sample has the function that it should', () => {
    const [inputs, outputs, [y, z]] = summary(read(name, text));
    expect([inputs, outputs, y.slice(0, 4), z.slice(0, 4)]).toEqual([['a', 'b'], ['y', 'z'], '0001', '1001']);
  });

  test.for<[string, string, string | Uint8Array]>([
    ['CRLF', name, text.replaceAll('\n', '\r\n')],
    ['CR', name, text.replaceAll('\n', '\r')],
    ['a byte-order mark', name, `\ufeff${text}`],
    ['UTF-16LE', name, Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', name, Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', name, Buffer.from(text, 'utf16le')],
    ['Latin-1', name, Buffer.from(text, 'latin1')],
    ['tabs', name, text.replaceAll(' ', '\t')],
    ['no final newline', name, text.trimEnd()],
    ['gzip', `${name}.gz`, gzipSync(text)],
    ['gzip under the plain name', name, gzipSync(text)],
    ['an upper-case extension', name.toUpperCase(), text],
    ['no extension', 'circuit', text],
    ['spaces in the path', `my own ${name}`, text],
  ])('%s changes nothing', ([, file, content]) => {
    expect(summary(read(file, content))).toEqual(summary(read(name, text)));
  });

  test.for<[string | Uint8Array, RegExp]>([
    [' \n', /is empty/],
    ['<!DOCTYPE html><html>404</html>', /HTML page/],
    ['404: Not Found', /failed download/],
    ['version https://git-lfs.github.com/spec/v1\noid sha256:00\n', /Git LFS pointer/],
    [gzipSync(text).subarray(0, 40), /gzip data is damaged or cut off/],
    [Buffer.from('PK\x03\x04\x14\0'), /zip archive/],
    [text.slice(0, text.length * 0.45), /cut off/],
  ])('what is no circuit is refused by its cause (%#)', ([content, cause]) => {
    expect(() => read(name, content)).toThrow(cause);
  });
});

test('a stray byte in a comment leaves the names in UTF-8, and joined files may each have a byte-order mark', () => {
  const parts = [Buffer.from('# caf\xe9\n', 'latin1'), Buffer.from('\ufeff.inputs é\n\ufeff.outputs é\n.end\n')];
  expect(parserOf('blif')(Buffer.concat(parts)).entity.inputNames).toEqual(['é']);
});

test('a missing file, a folder and an unknown format are named', () => {
  const folder = folderWith({ notes: 'Dear reader' });
  expect(() => readCircuit(join(folder, 'none.blif'))).toThrow(/none.blif: no such file/);
  expect(() => readCircuit(folder)).toThrow(/is a folder/);
  expect(() => readCircuit(join(folder, 'notes'))).toThrow(/not a circuit in BLIF/);
});

test.for(Object.entries(SAMPLES))('%s that is cut off anywhere is never misread in silence', ([extension, text]) => {
  const whole = tablesOf(parserOf(extension)(text));
  for (let length = 0; length < text.length; length++) {
    let tables: string[] = [];
    try {
      const read = (options) => {
        tables = tablesOf(parserOf(extension)(text.slice(0, length), options));
      };
      if (notesOf(read).length > 0) continue;
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      continue;
    }
    expect(tables, text.slice(0, length)).toEqual(whole);
  }
});

test('depth and fanout need no stack', () => {
  const steps = Array.from({ length: 100_000 }, (_, k) => 100_000 - k);
  const gates = steps.map((k) => `.names n${k - 1} b n${k}\n11 0\n`).join('');
  const chain = parserOf('blif')(`.inputs n0 b\n.outputs n100000\n${gates}.end`);
  expect(chain.sinks(1)).toHaveLength(100_000);
  const aliases = steps.map((k) => `assign n${k} = n${k - 1};`).join('');
  expect(parserOf('v')(`module m(input n0, output n100000); ${aliases} endmodule`).outputs[0]).toBe(0);
});

test('every public benchmark reads, but for a web page and three with undriven nets', (context) => {
  const folder = needData(context, 'benchmarks');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    (file) => /\.(blif|pla|bench|v)$/.test(file) && !file.includes('sky130'),
  );
  const refused: Record<string, string> = {};
  for (const file of files) {
    try {
      readCircuit(join(folder, file));
    } catch (error) {
      refused[basename(file)] = /HTML page|undriven/.exec(String(error))?.[0] ?? String(error);
    }
  }
  expect(files.length).toBeGreaterThan(400);
  expect(refused).toEqual({
    's208.1.bench': 'HTML page',
    'mult32b.blif': 'undriven',
    's13207.1.blif': 'undriven',
    's15850.1.blif': 'undriven',
  });
});
