import { quoted } from '../../reading/source.ts';
import { TclError } from './errors.ts';
import { format } from './format.ts';
import { type Call, type Command, ensemble, leadingOptions, taking } from './interpreter.ts';
import { indexIn, spanIn } from './lists.ts';
import { flag, needInteger, numericOf, truthOf } from './numbers.ts';
import { matchesGlob, Regex } from './patterns.ts';

const CLASSES = new Map<string, (text: string) => boolean>([
  ['integer', (text) => typeof numericOf(text) === 'bigint'],
  ['double', (text) => numericOf(text) !== undefined],
  ['boolean', (text) => /^([01]|\D+)$/.test(text) && truthOf(text) !== undefined],
  ['digit', (text) => /^\d+$/.test(text)],
  ['alpha', (text) => /^\p{L}+$/u.test(text)],
  ['alnum', (text) => /^[\p{L}\d]+$/u.test(text)],
  ['space', (text) => /^\s+$/.test(text)],
]);

/** A command of two strings, which `-nocase` folds. */
function ofTwo(compute: (a: string, b: string, call: Call) => string): Command {
  return taking(2, 3, (call) => {
    const [options, texts] = leadingOptions(call, 2, { flags: ['-nocase'] });
    const [a, b] = options.has('-nocase') ? texts.map((text) => text.toLowerCase()) : texts;
    return compute(a, b, call);
  });
}

function trimming(isLeft: boolean, isRight: boolean): Command {
  return taking(1, 2, ({ args: [text, signs = ' \t\n\r'] }) => {
    const cut = new Set(signs);
    let [start, end] = [0, text.length];
    while (isLeft && start < end && cut.has(text[start])) start++;
    while (isRight && start < end && cut.has(text[end - 1])) end--;
    return text.slice(start, end);
  });
}

function mapped({ tcl, args: [mapping, text] }: Call): string {
  const pairs = tcl.list(mapping);
  if (pairs.length % 2 === 1) throw new TclError('string map takes a list of pairs');
  let result = '';
  for (let at = 0; at < text.length; ) {
    const k = pairs.findIndex((key, index) => index % 2 === 0 && key !== '' && text.startsWith(key, at));
    const piece = k < 0 ? text[at] : pairs[k + 1];
    tcl.spendOn(8 + mapping.length);
    tcl.checkLength(result.length + piece.length);
    result += piece;
    at += k < 0 ? 1 : pairs[k].length;
  }
  return result;
}

/** A search may compare the needle at every position. */
function searching(find: (needle: string, text: string, from: number | undefined) => number): Command {
  return taking(2, 3, ({ tcl, args: [needle, text, from] }) => {
    tcl.spend((needle.length * text.length) / 1024);
    return String(needle === '' ? -1 : find(needle, text, from === undefined ? from : indexIn(from, text.length)));
  });
}

const STRING = ensemble({
  length: taking(1, 1, ({ args }) => String(args[0].length)),
  index: taking(2, 2, ({ args: [text, index] }) => text.charAt(indexIn(index, text.length))),
  range: taking(3, 3, ({ args: [text, first, last] }) => text.slice(...spanIn(first, last, text.length))),
  equal: ofTwo((a, b) => flag(a === b)),
  compare: ofTwo((a, b) => (a < b ? '-1' : flag(a > b))),
  match: ofTwo((pattern, text, { tcl }) => flag(matchesGlob(tcl, pattern, text))),
  first: searching((needle, text, from) => text.indexOf(needle, from)),
  last: searching((needle, text, end = Infinity) => text.slice(0, Math.max(0, end + 1)).lastIndexOf(needle)),
  map: taking(2, 2, mapped),
  tolower: taking(1, 1, ({ args }) => args[0].toLowerCase()),
  toupper: taking(1, 1, ({ args }) => args[0].toUpperCase()),
  trim: trimming(true, true),
  trimleft: trimming(true, false),
  trimright: trimming(false, true),
  repeat: taking(2, 2, ({ tcl, args: [text, count] }) => {
    const times = text === '' ? 0 : Math.max(0, Number(needInteger(count)));
    tcl.spendOn(times * text.length);
    return text.repeat(times);
  }),
  is: taking(2, 3, ({ args }) => {
    const holds = CLASSES.get(args[0]);
    if (!holds) throw new TclError(`string is ${quoted(args[0])} is not supported`);
    const text = args[args.length - 1];
    return flag(text === '' ? args.length === 2 : holds(text));
  }),
});

function regexp(call: Call): string {
  const { tcl } = call;
  const [options, [pattern, text, ...names]] = leadingOptions(call, 2, { flags: ['-nocase', '-all', '-inline'] });
  const found: string[][] = [];
  for (const { groups } of new Regex(tcl, pattern, options.has('-nocase')).matches(text)) {
    if (found.push(groups) > 0 && !options.has('-all')) break;
  }
  if (options.has('-inline')) return tcl.listOf(found.flat());
  if (found.length > 0)
    for (const [k, name] of names.entries()) tcl.variables.set(name, found[found.length - 1][k] ?? '');
  return String(found.length);
}

function regsub(call: Call): string {
  const { tcl } = call;
  const [options, [pattern, text, template, name]] = leadingOptions(call, 3, { flags: ['-nocase', '-all'] });
  let [result, done, count] = ['', 0, 0];
  for (const { start, end, groups } of new Regex(tcl, pattern, options.has('-nocase')).matches(text)) {
    const mostLength = template.length * (1 + end - start);
    tcl.spendOn(mostLength);
    tcl.checkLength(result.length + mostLength);
    result += text.slice(done, start);
    result += template.replace(/&|\\([\d&\\])/g, (_, sign = '0') => (/\d/.test(sign) ? (groups[sign] ?? '') : sign));
    [done, count] = [end, count + 1];
    if (!options.has('-all')) break;
  }
  result += text.slice(done);
  if (name === undefined) return result;
  tcl.variables.set(name, result);
  return String(count);
}

/** There is no standard output to write to, so what a script prints becomes a note. */
const print: Command = ({ tcl, args }): undefined =>
  tcl.note(`the script says ${quoted(args.at(-1) ?? '')}`) as undefined;

export const STRING_COMMANDS: Readonly<Record<string, Command>> = {
  string: (call) => {
    for (const arg of call.args) call.tcl.spendOn(arg.length);
    return STRING(call);
  },
  format: taking(1, Infinity, format),
  regexp,
  regsub,
  puts: print,
  echo: print,
};
