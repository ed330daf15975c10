import { quoted } from '../../reading/source.ts';
import { TclError } from './errors.ts';
import { type Call, type Command, ensemble, type Interpreter, taking } from './interpreter.ts';
import { checked, flag, needInteger } from './numbers.ts';
import { matchesGlob } from './patterns.ts';

/** Only what is added is paid for, so a long list can be built an item at a time. */
function append(tcl: Interpreter, name: string, pieces: readonly string[], separator: string): string {
  let value = tcl.variables.find(name) ?? '';
  for (const piece of pieces) {
    tcl.spendOn(piece.length);
    tcl.checkLength(value.length + piece.length);
    value += value === '' ? piece : separator + piece;
  }
  return tcl.variables.set(name, value);
}

function pairsIn(tcl: Interpreter, text: string): Map<string, string> {
  const items = tcl.list(text);
  if (items.length % 2 === 1) throw new TclError('a list of keys and values has an odd length');
  tcl.spend(items.length / 4);
  return new Map(items.flatMap((key, k): [string, string][] => (k % 2 === 0 ? [[key, items[k + 1]]] : [])));
}

function matching(tcl: Interpreter, names: Iterable<string>, pattern = '*'): string[] {
  return [...names].filter((name) => matchesGlob(tcl, pattern, name));
}

function elementsOf({ tcl, args }: Call): string[] {
  return matching(tcl, tcl.variables.findArray(args[0])?.keys() ?? [], args[1]);
}

function lookUp({ tcl, args: [dictionary, ...keys] }: Call): string | undefined {
  return keys.reduce((inner: string | undefined, key) => inner && pairsIn(tcl, inner).get(key), dictionary);
}

export const VARIABLE_COMMANDS: Readonly<Record<string, Command>> = {
  set: taking(1, 2, ({ tcl, args: [name, value] }) =>
    value === undefined ? tcl.variables.get(name) : tcl.variables.set(name, value),
  ),
  unset: ({ tcl, args }): undefined => {
    for (const name of args) {
      if (args[0] !== '-nocomplain' && !tcl.variables.exists(name)) tcl.variables.get(name);
      tcl.variables.unset(name);
    }
  },
  incr: taking(1, 2, ({ tcl: { variables }, args: [name, step = '1'] }) =>
    variables.set(name, String(checked(needInteger(variables.find(name) ?? '0') + needInteger(step)))),
  ),
  append: taking(1, Infinity, ({ tcl, args }) => append(tcl, args[0], args.slice(1), '')),
  lappend: taking(1, Infinity, ({ tcl, args }) =>
    append(tcl, args[0], args.length > 1 ? [tcl.listOf(args.slice(1))] : [], ' '),
  ),
  lassign: taking(1, Infinity, ({ tcl, args: [list, ...names] }) => {
    const items = tcl.list(list);
    for (const [k, name] of names.entries()) tcl.variables.set(name, items[k] ?? '');
    return tcl.listOf(items.slice(names.length));
  }),
  array: ensemble({
    exists: taking(1, 1, ({ tcl, args }) => flag(tcl.variables.findArray(args[0]) !== undefined)),
    size: taking(1, 1, ({ tcl, args }) => String(tcl.variables.findArray(args[0])?.size ?? 0)),
    names: taking(1, 2, (call) => call.tcl.listOf(elementsOf(call))),
    get: taking(1, 2, (call) => {
      const array = call.tcl.variables.findArray(call.args[0]);
      return call.tcl.listOf(elementsOf(call).flatMap((key) => [key, array?.get(key) ?? '']));
    }),
    set: taking(2, 2, ({ tcl, args }): undefined => {
      const array = tcl.variables.array(args[0]);
      for (const [key, value] of pairsIn(tcl, args[1])) array.set(key, value);
    }),
    unset: taking(1, 2, (call): undefined => {
      const { variables } = call.tcl;
      if (call.args.length === 1) variables.unset(call.args[0]);
      else for (const key of elementsOf(call)) variables.findArray(call.args[0])?.delete(key);
    }),
  }),
  dict: ensemble({
    create: ({ tcl, args }) => tcl.listOf([...pairsIn(tcl, tcl.listOf(args))].flat()),
    exists: taking(2, Infinity, (call) => flag(lookUp(call) !== undefined)),
    get: taking(1, Infinity, (call) => {
      const value = lookUp(call);
      if (value === undefined) throw new TclError(`the dictionary has no key ${quoted(call.args.at(-1) ?? '')}`);
      return value;
    }),
    set: taking(3, 3, ({ tcl, args: [name, key, value] }) =>
      tcl.variables.set(name, tcl.listOf([...pairsIn(tcl, tcl.variables.find(name) ?? '').set(key, value)].flat())),
    ),
    keys: taking(1, 2, ({ tcl, args }) => tcl.listOf(matching(tcl, pairsIn(tcl, args[0]).keys(), args[1]))),
    values: taking(1, 1, ({ tcl, args }) => tcl.listOf([...pairsIn(tcl, args[0]).values()])),
    size: taking(1, 1, ({ tcl, args }) => String(pairsIn(tcl, args[0]).size)),
    for: taking(3, 3, (call) => call.tcl.commands.get('foreach')?.(call)),
  }),
  info: ensemble({
    exists: taking(1, 1, ({ tcl, args }) => flag(tcl.variables.exists(args[0]))),
    commands: taking(0, 1, ({ tcl, args }) => tcl.listOf(matching(tcl, tcl.commands.keys(), args[0]))),
  }),
};
