import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../engine/testing/judges.ts';
import { passedCase, runRecord, wrongCase } from '../../../reports/testing/records.ts';
import { formatRecord } from '../../records/record-schema.ts';
import type { PassedCase } from '../../records/run-record.ts';
import { LeanReader } from './lean-reader.ts';

function read(folder: string, texts: readonly string[], reader = new LeanReader(100)) {
  const files = texts.map((text, number) => {
    writeFileSync(join(folder, `${number}.json`), text);
    return join(folder, `${number}.json`);
  });
  const skipped: string[] = [];
  return { runs: [...reader.runs(files, (message) => skipped.push(message))], skipped };
}

const bare = (result: PassedCase) => ({ ...result, figures: { ...result.figures, cellUsage: [], criticalPath: [] } });
const textOf = (...results: PassedCase[]) => formatRecord(runRecord(null, results));

test('reads a new netlist whole, whatever its names and the layout of the file', () => {
  const folder = scratchFolder();
  const name = fc.string({ unit: fc.constantFrom('}]', ']', '"', '\\', ',', 'µ', '"cellUsage":[{', '}]}') });
  fc.assert(
    fc.property(
      name,
      name,
      fc.constantFrom(formatRecord, JSON.stringify, (run) => JSON.stringify(run, null, 1)),
      (circuit, net, format) => {
        const plain = passedCase(circuit);
        const criticalPath = plain.figures.criticalPath.map((step) => ({ ...step, net }));
        const run = runRecord(null, [
          { ...plain, figures: { ...plain.figures, criticalPath } },
          wrongCase('rom'),
          passedCase('last'),
        ]);
        expect(read(folder, [format(run)])).toEqual({ runs: [run], skipped: [] });
      },
    ),
    { seed: 1 },
  );
});

test('leaves out the lists of a netlist that it gave before, and of any beyond its limit', () => {
  const [first, second, third] = [100, 110, 120].map((power) => passedCase('adder', { power }));
  const reader = new LeanReader(2);
  const { runs } = read(
    scratchFolder(),
    [first, second, first, third].map((result) => textOf(result)),
    reader,
  );
  expect(runs.map(({ results }) => results[0])).toEqual([first, second, bare(first), bare(third)]);
  expect(reader.hasOverflowed).toBe(true);
});

test('names a damaged file, and takes its netlists from the next', () => {
  const whole = textOf(passedCase('adder'));
  const { runs, skipped } = read(scratchFolder(), [
    whole.slice(0, whole.indexOf('NAND2')),
    whole.replace('"count":2', '"count":"x"'),
    whole,
  ]);
  expect(skipped).toEqual([expect.stringContaining('0.json'), expect.stringContaining('1.json')]);
  expect(runs.map(({ results }) => results)).toEqual([[passedCase('adder')]]);
});
