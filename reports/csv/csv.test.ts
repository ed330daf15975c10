import { expect, test } from 'vitest';
import { commitNumber, passedCase, runRecord, wrongCase } from '../testing/records.ts';
import { toCsv } from './csv.ts';
import { resultsCsv } from './results-csv.ts';

test('text that a spreadsheet would run stays text, and numbers stay numbers', () => {
  expect(toCsv([['=1+1', '+a', '-a', '@a', ' =a', 'a-b', -1.5, Number.NaN, null, false]])).toBe(
    "'=1+1,'+a,'-a,'@a,' =a,a-b,-1.5,,,false\n",
  );
});

test('no separator inside a name starts a cell', () => {
  expect(toCsv([['a,=1', 'a;=1', 'a\t=1', 'a\r=1', 'a\n=1', '"']])).toBe(
    '"a,=1","a;=1","a\t=1","a\r=1","a\n=1",""""\n',
  );
});

test('a run has a row for each case, with figures only where it passed', () => {
  const run = runRecord(
    commitNumber(0, { subject: '=cmd' }),
    [passedCase('-adder', { power: 12.5 }), wrongCase('rom')],
    { branch: '+x' },
  );
  const header = [...resultsCsv(() => [run])][0].trim().split(',');
  const rows = [...resultsCsv(() => [run])][1]
    .trim()
    .split('\n')
    .map((line) => Object.fromEntries(line.split(',').map((cell, at) => [header[at], cell])));
  expect(rows).toMatchObject([
    { case: "'-adder", subject: "'=cmd", branch: "'+x", status: 'passed', powerUw: '12.5' },
    { case: 'rom', status: 'mismatch', powerUw: '' },
  ]);
});
