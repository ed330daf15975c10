import { expect, test } from 'vitest';
import { decimalOf, Scanner } from './scanner.ts';
import { Source } from './source.ts';

const FULL = { lineComment: '//', blockComments: true, punctuation: '();', strings: true, escapes: true };
const scannerOf = (text, syntax = FULL) => new Scanner(text, new Source('x'), syntax);

function tokensOf(text, syntax) {
  const scanner = scannerOf(text, syntax);
  const tokens = [];
  while (!scanner.isAtEnd) tokens.push(`${scanner.next()}@${scanner.source.line}`);
  return tokens;
}

test('words, punctuation, strings and escapes come with their lines', () => {
  expect(tokensOf('a//b // c\n(d\\(1\\)) /* e\n*/ "f\n\\" g";\u00a0h', FULL)).toEqual([
    'a//b@1',
    '(@2',
    'd\\(1\\)@2',
    ')@2',
    '"f\n\\" g"@3',
    ';@4',
    'h@4',
  ]);
});

test('a comment ends a word only if its sign is punctuation', () => {
  expect(tokensOf('a#b #c\n"d', { lineComment: '#' })).toEqual(['a#b@1', '"d@2']);
  expect(tokensOf('a#b\nc', { lineComment: '#', punctuation: '#' })).toEqual(['a@1', 'c@2']);
});

test.for([
  ['a\n;', 'x:2: expected a width, found ";"'],
  ['a\n\n', 'x:1: the file is cut off: expected a width'],
  ['a\n"b\n', 'x:2: the file is cut off, or this quote is never closed'],
  ['a\n/* b\n', 'x:2: the file is cut off inside this comment'],
])('%j is refused with its line', ([text, message]) => {
  const scanner = scannerOf(text);
  expect(() => [scanner.word('a name'), scanner.number('a width')]).toThrow(message);
});

test('only decimal numbers are numbers', () => {
  expect(['-1', '+.5', '2.', '1E-3'].map(decimalOf)).toEqual([-1, 0.5, 2, 0.001]);
  for (const text of ['', ' ', '0x10', '1,5', 'Infinity', '1e999']) expect(decimalOf(text)).toBeUndefined();
});
