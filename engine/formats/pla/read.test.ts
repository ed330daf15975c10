import { expect, test } from 'vitest';
import { notesOf, parserOf, tablesOf } from '../testing/circuits.ts';

const pla = parserOf('pla');

test('characters count, not fields', () => {
  const read = pla('.i 3\n.o 2\n1 1\n- 1\n~\n0-0|01\n2 2 1 | 3 4\n');
  expect(tablesOf(read)).toEqual(['00010001', '10101111']);
  expect(read.dontCare).toBeUndefined();
});

test.for([
  ['f', '1000', undefined],
  ['fd', '1000', '0010'],
  ['fr', '1000', '0011'],
  ['fdr', '1000', '0011'],
  ['r', '1011', undefined],
  ['dr', '1011', '0010'],
])('type %s', ([type, on, free]) => {
  const read = pla(`.i 2\n.o 1\n.type ${type}\n00 1\n10 0\n01 -\n11 ~\n.e`);
  expect([tablesOf(read)[0], tablesOf(read.dontCare)[0]]).toEqual([on, free]);
});

test('outputs may be constant, and a table empty', () => {
  expect(tablesOf(pla('.i 1\n.o 2\n- 01\n'))).toEqual(['00', '11']);
  expect(tablesOf(pla('.i 1\n.o 1\n.e\n'))).toEqual(['00']);
});

test("ports take the names given, even over several lines, or else ABC's", () => {
  const { entity } = pla('.i 11\n.o 2\n.ob sum\ncarry\n.e');
  expect([entity.inputNames[0], entity.inputNames[10], ...entity.outputNames]).toEqual(['x00', 'x10', 'sum', 'carry']);
});

test('a wrong count of rows in a whole file is a note', () => {
  expect(notesOf((options) => pla('.i 1\n.o 1\n.p 2\n1 1\n.e', options))).toEqual([
    'test.pla:5: .p says 2 rows, not 1',
  ]);
});

test.for([
  ['.p 3\n11 1\n00 1\n', 'cut off after 2 of 3 rows'],
  ['11 1\n0', 'the last row is cut off'],
  ['1 1\n00 1\n01 1\n.e', ':4: this row, or the one before'],
  ['1x 1', ':3: "x" cannot stand among the inputs'],
  ['.ilb a\n11 1', '.ilb has 1 names, not 2'],
  ['.type fr\n1- 1\n-1 0', 'rows 1 and 2 overlap'],
  ['.mv 3 2 4', ':3: ".mv" is not'],
  ['.i 99999999', ':3: .i is over the limit'],
])('%j is refused', ([body, message]) => {
  expect(() => pla(`.i 2\n.o 1\n${body}`)).toThrow(message);
});
