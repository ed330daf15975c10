import { type Call, type Command, leadingOptions, taking } from './interpreter.ts';
import { indexIn, spanIn } from './lists.ts';
import { needInteger, needNumeric } from './numbers.ts';
import { matchesGlob, Regex } from './patterns.ts';

const DIGITS_COMPARED = 20;

function search(call: Call): string {
  const { tcl } = call;
  const flags = ['-exact', '-glob', '-regexp', '-nocase', '-not', '-all', '-inline'];
  const [options, [list, pattern]] = leadingOptions(call, 2, { flags });
  const folded = (text: string): string => (options.has('-nocase') ? text.toLowerCase() : text);
  const regex = options.has('-regexp') ? new Regex(tcl, pattern, options.has('-nocase')) : undefined;
  const wanted = folded(pattern);
  const matches = (item: string): boolean => {
    if (regex) return !regex.matches(item).next().done;
    return options.has('-exact') ? folded(item) === wanted : matchesGlob(tcl, wanted, folded(item));
  };
  const items = tcl.list(list);
  tcl.spendOn(list.length + pattern.length);
  const indexes = [...items.keys()].filter((k) => matches(items[k]) !== options.has('-not'));
  const found = indexes.map((k) => (options.has('-inline') ? items[k] : String(k)));
  if (options.has('-all')) return tcl.listOf(found);
  return found[0] ?? (options.has('-inline') ? '' : '-1');
}

function sort(call: Call): string {
  const { tcl } = call;
  const flags = ['-ascii', '-dictionary', '-nocase', '-integer', '-real', '-increasing', '-decreasing', '-unique'];
  const [options, [list]] = leadingOptions(call, 1, { flags });
  const keyOf = (item: string): bigint | number | string => {
    if (options.has('-integer')) return needInteger(item);
    if (options.has('-real')) return needNumeric(item);
    if (!options.has('-dictionary')) return options.has('-nocase') ? item.toLowerCase() : item;
    return `${item.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(DIGITS_COMPARED, '0'))}\0${item}`;
  };
  const items = tcl.list(list);
  tcl.spend(items.length + list.length / 4);
  const direction = options.has('-decreasing') ? -1 : 1;
  const sorted = items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => direction * (a.key < b.key ? -1 : Number(a.key > b.key)));
  const kept = sorted.filter(({ key }, k) => !options.has('-unique') || key !== sorted[k + 1]?.key);
  return tcl.listOf(kept.map(({ item }) => item));
}

function join({ tcl }: Call, items: readonly string[], separator: string): string {
  tcl.spendOn(items.reduce((length, item) => length + item.length + separator.length, 0));
  return items.join(separator);
}

function split({ tcl, args: [text, separators = ' \t\n\r'] }: Call): string {
  tcl.spend((text.length + separators.length) / 4);
  if (separators === '' || text === '') return tcl.listOf([...text]);
  const cuts = new Set(separators);
  const items = [''];
  for (const sign of text) {
    if (cuts.has(sign)) items.push('');
    else items[items.length - 1] += sign;
  }
  return tcl.listOf(items);
}

export const LIST_COMMANDS: Readonly<Record<string, Command>> = {
  list: ({ tcl, args }) => tcl.listOf(args),
  llength: taking(1, 1, ({ tcl, args }) => String(tcl.list(args[0]).length)),
  lindex: taking(1, Infinity, ({ tcl, args: [list, ...indexes] }) =>
    indexes.reduce((outer, index) => {
      const items = tcl.list(outer);
      return items[indexIn(index, items.length)] ?? '';
    }, list),
  ),
  lrange: taking(3, 3, ({ tcl, args: [list, first, last] }) => {
    const items = tcl.list(list);
    return tcl.listOf(items.slice(...spanIn(first, last, items.length)));
  }),
  lreplace: taking(3, Infinity, ({ tcl, args: [list, first, last, ...added] }) => {
    const items = tcl.list(list);
    const [start, end] = spanIn(first, last, items.length);
    return tcl.listOf([...items.slice(0, start), ...added, ...items.slice(end)]);
  }),
  linsert: taking(2, Infinity, ({ tcl, args: [list, index, ...added] }) => {
    const items = tcl.list(list);
    const at = Math.max(0, indexIn(index, items.length + 1));
    return tcl.listOf([...items.slice(0, at), ...added, ...items.slice(at)]);
  }),
  lreverse: taking(1, 1, ({ tcl, args }) => tcl.listOf(tcl.list(args[0]).toReversed())),
  lsearch: search,
  lsort: sort,
  concat: (call) => join(call, call.args.map((arg) => arg.trim()).filter(Boolean), ' '),
  join: taking(1, 2, (call) => join(call, call.tcl.list(call.args[0]), call.args[1] ?? ' ')),
  split: taking(1, 2, split),
};
