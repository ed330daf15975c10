import { expect, test } from 'vitest';
import { parserOf, registersOf, tablesOf } from '../testing/circuits.ts';

const aiger = parserOf('aag');
const BINARY = Buffer.from('aig 3 2 0 1 1\n7\n\x01\x03i1 b\n', 'latin1');

test('outputs may be constants or inputs, and gates come in any order', () => {
  expect(tablesOf(aiger('aag 4 2 0 4 2\n2\n4\n0\n1\n3\n8\n8 7 2\n6 2 4\n'))).toEqual(['0000', '1111', '1010', '0100']);
});

test('the binary form, with a partial symbol table', () => {
  const read = aiger(BINARY);
  expect(tablesOf(read)).toEqual(['1011']);
  expect([...read.entity.inputNames, ...read.entity.outputNames]).toEqual(['i0', 'b', 'o0']);
});

test('a latch resets to 0 unless told otherwise', () => {
  const read = aiger('aag 3 0 3 0 0 1\n2 3\n4 2 1\n6 4 6\n6\nb0 bad\n');
  expect(registersOf(read)).toEqual(['rising implicit 0', 'rising implicit 1', 'rising implicit 3']);
  expect(read.entity.outputNames).toEqual(['bad']);
});

test.for<[string | Buffer, string]>([
  [BINARY.subarray(0, 17), 'cut off'],
  [Buffer.from('aig 3 2 0 1 1\n7\n\x09\x03', 'latin1'), 'damaged'],
  [Buffer.concat([BINARY, Buffer.from('o0 a\0b\n')]), 'expected a symbol'],
  ['aag 1 1 0 1 0\n2\n4\n', ':3: literal 4 is beyond'],
  ['aag 2 1 0 1 0\n2\n4\n', 'undriven net n2'],
  ['aag 2 1 0 1 1\n2\n4\n4 4 2\n', 'combinational loop'],
  ['aag 1 1 0 0 0 0 1\n2\n2\n', 'constraints'],
  ['aig 99999999999 99999999999 0 0 0\n', 'over the limit'],
])('bad file %# is refused', ([content, message]) => {
  expect(() => aiger(content)).toThrow(message);
});
