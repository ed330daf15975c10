import { expect, test } from 'vitest';
import { formatFigure, formatTable } from './table.ts';

test('aligns by the width on screen, and keeps control characters out', () => {
  const rows = [
    ['加算器', 12, 'ok'],
    ['a\u001b[2Jb', 3],
    ['x', 100, 'two\nlines'],
  ];
  expect(formatTable(['case', 'n', { title: 'note', align: 'left' }], rows).split('\n')).toEqual([
    'case      n  note',
    '------  ---  ---------',
    '加算器   12  ok',
    'a [2Jb    3',
    'x       100  two lines',
  ]);
});

test('a narrow terminal costs a long name its middle, and never a figure', () => {
  const lastRow = (width) => formatTable(['net', 'n'], [[`top/${'x'.repeat(40)}/q[3]`, 12345]], width).split('\n')[2];
  expect(lastRow(56)).not.toContain('…');
  expect(lastRow(40)).toBe('top/xxxxxxxxxxxx…xxxxxxxxxxx/q[3]  12345');
  expect(lastRow(10)).toBe('top/xxxxxxx…xxxxxx/q[3]   12345');
});

test('figures keep four digits at any size', () => {
  expect([0, 0.00123456, 1.23456, 123.456, 123456.7].map(formatFigure)).toEqual([
    '0',
    '0.001235',
    '1.235',
    '123.5',
    '123457',
  ]);
});
