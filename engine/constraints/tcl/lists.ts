import { quoted } from '../../reading/source.ts';
import { TclError } from './errors.ts';
import { closingBrace, escapeAt } from './parser.ts';

const SPECIAL = /[\s"$;[\]\\{}]/;
const WHITE = /\s/;
const SPELLINGS = new Map(Array.from('\n\t\r\v\f', (sign, k) => [sign, 'ntrvf'[k]]));

export function parseList(text: string): string[] {
  const items: string[] = [];
  for (let at = 0; at < text.length; ) {
    if (WHITE.test(text[at])) {
      at++;
      continue;
    }
    const [item, end] = text[at] === '{' ? bracedItem(text, at) : bareItem(text, at);
    if (end < text.length && !WHITE.test(text[end])) {
      throw new TclError(`a list element is followed by ${quoted(text.slice(end, end + 20))} instead of a space`);
    }
    items.push(item);
    at = end;
  }
  return items;
}

function bracedItem(text: string, open: number): [string, number] {
  const close = closingBrace(text, open);
  if (close < 0) throw new TclError('a list has a brace that is never closed');
  return [text.slice(open + 1, close), close + 1];
}

function bareItem(text: string, first: number): [string, number] {
  const isQuoted = text[first] === '"';
  let [item, start] = ['', first + Number(isQuoted)];
  let at = start;
  while (at < text.length && !(isQuoted ? text[at] === '"' : WHITE.test(text[at]))) {
    if (text[at] !== '\\') at++;
    else {
      const [character, end] = escapeAt(text, at);
      item += text.slice(start, at) + character;
      at = start = end;
    }
  }
  if (isQuoted && at >= text.length) throw new TclError('a list has a quote that is never closed');
  return [item + text.slice(start, at), at + Number(isQuoted)];
}

export function formatList(items: readonly string[]): string {
  return items
    .map((item, k) => (k === 0 && item[0] === '#' && !SPECIAL.test(item) ? `{${item}}` : elementOf(item)))
    .join(' ');
}

function elementOf(item: string): string {
  if (item !== '' && !SPECIAL.test(item)) return item;
  const fitsBraces = closingBrace(`{${item}}`, 0) === item.length + 1 && !item.includes('\\\n');
  if (fitsBraces) return `{${item}}`;
  return item.replace(new RegExp(SPECIAL, 'g'), (sign) => `\\${SPELLINGS.get(sign) ?? sign}`);
}

/** `7`, `end`, `end-1` or `2+3`. */
export function indexIn(text: string, length: number): number {
  const [, base, offset = '0'] = /^\s*(end|[-+]?\d+)([-+]\d+)?\s*$/.exec(text) ?? [];
  if (base === undefined) throw new TclError(`${quoted(text)} is not an index`);
  return (base === 'end' ? length - 1 : Number(base)) + Number(offset);
}

/** The bounds of `first` to `last`, for `slice`. */
export function spanIn(first: string, last: string, length: number): [number, number] {
  const start = Math.max(0, indexIn(first, length));
  return [start, Math.max(start, indexIn(last, length) + 1)];
}
