import { quoted } from '../../reading/source.ts';
import { Jump, LimitError, TclError } from './errors.ts';
import { resultOf } from './expression.ts';
import { type Block, type Call, type Command, type Interpreter, leadingOptions, taking } from './interpreter.ts';
import { needTruth } from './numbers.ts';
import { Parser } from './parser.ts';
import { matchesGlob, Regex } from './patterns.ts';

const CATCH_CODES = { return: '2', break: '3', continue: '4' };
/** Throwing takes about as long as this many commands. */
const STEPS_A_THROW = 8;

/** Tells whether the loop goes on. */
function runTurn(tcl: Interpreter, body: Block): boolean {
  try {
    tcl.run(body);
    return true;
  } catch (thrown) {
    if (!(thrown instanceof Jump) || thrown.kind === 'return') throw thrown;
    return thrown.kind === 'continue';
  }
}

function jump(tcl: Interpreter, kind: Jump['kind'], value?: string): never {
  tcl.spend(STEPS_A_THROW);
  throw new Jump(kind, value);
}

/** The arguments from `first` on, as one piece of code. */
function joined({ tcl, args, block }: Call, first = 0): Block {
  if (args.length === first + 1) return block(first);
  tcl.spendOn(args.reduce((length, arg) => length + arg.length, 0));
  return { text: args.slice(first).join(' '), line: tcl.source.line };
}

function runIf({ tcl, args, block }: Call): string | undefined {
  const blockAt = (index: number): Block => {
    if (index >= args.length) throw new TclError('if lacks a condition or a body');
    return block(index);
  };
  for (let at = 0; ; at++) {
    const holds = needTruth(tcl.evaluate(blockAt(at++)));
    const body = blockAt(args[at] === 'then' ? ++at : at);
    if (holds) return tcl.run(body);
    if (++at === args.length) return undefined;
    if (args[at] !== 'elseif') return tcl.run(blockAt(args[at] === 'else' ? at + 1 : at));
  }
}

function runForeach({ tcl, name, args, block }: Call): undefined {
  const walks = args.flatMap((arg, k) => (k % 2 === 1 ? [{ names: tcl.list(args[k - 1]), items: tcl.list(arg) }] : []));
  if (args.length % 2 === 0 || walks.some(({ names }) => names.length === 0)) {
    throw new TclError(`${name} takes variables, a list and a body`);
  }
  const turns = walks.reduce((most, { names, items }) => Math.max(most, Math.ceil(items.length / names.length)), 0);
  for (let turn = 0; turn < turns; turn++) {
    for (const { names, items } of walks) {
      tcl.spend(names.length / 2);
      for (const [k, variable] of names.entries()) tcl.variables.set(variable, items[turn * names.length + k] ?? '');
    }
    if (!runTurn(tcl, block(args.length - 1))) return;
  }
}

function runSwitch(call: Call): string | undefined {
  const { tcl, args, block } = call;
  const [options, [given, ...rest]] = leadingOptions(call, 2, { flags: ['-exact', '-glob', '-regexp', '-nocase'] });
  const folded = (text: string): string => (options.has('-nocase') ? text.toLowerCase() : text);
  const arms =
    rest.length === 1 ? armsIn(tcl, block(args.length - 1)) : rest.map((_, k) => block(args.length - rest.length + k));
  if (arms.length % 2 === 1) throw new TclError('a pattern of switch has no body');
  const matches = ({ text }: Block, k: number): boolean => {
    if (text === 'default' && k === arms.length - 2) return true;
    tcl.spendOn(given.length + text.length);
    if (options.has('-regexp')) return !new Regex(tcl, text, options.has('-nocase')).matches(given).next().done;
    return options.has('-glob') ? matchesGlob(tcl, folded(text), folded(given)) : folded(text) === folded(given);
  };
  const first = arms.findIndex((arm, k) => k % 2 === 0 && matches(arm, k));
  const body = arms.find(({ text }, k) => first >= 0 && k > first && k % 2 === 1 && text !== '-');
  return body && tcl.run(body);
}

/** The items of a list, each with its line. */
function armsIn(tcl: Interpreter, { text, line }: Block): Block[] {
  let [at, itemLine] = [0, line];
  tcl.spendOn(text.length);
  return tcl.list(text).map((item) => {
    const found = text.indexOf(item, at);
    if (found < 0) tcl.spendOn(text.length);
    for (; at < found; at++) if (text[at] === '\n') itemLine++;
    return { text: item, line: itemLine };
  });
}

function runCatch({ tcl, args, block }: Call): string {
  let [code, result] = ['0', ''];
  try {
    result = tcl.run(block(0));
  } catch (thrown) {
    if (thrown instanceof Jump) [code, result] = [CATCH_CODES[thrown.kind], thrown.value];
    else if (thrown instanceof TclError && !(thrown instanceof LimitError)) [code, result] = ['1', thrown.message];
    else throw thrown;
    tcl.spend(STEPS_A_THROW);
  }
  if (args.length > 1) tcl.variables.set(args[1], result);
  return code;
}

function defineProcedure({ tcl, args, block }: Call): undefined {
  const parameters = tcl.list(args[1]).map((parameter) => tcl.list(parameter));
  if (parameters.some(({ length }) => length === 0)) throw new TclError('a parameter has no name');
  const isOpen = parameters.at(-1)?.[0] === 'args';
  const named = isOpen ? parameters.slice(0, -1) : parameters;
  const body = block(2);
  const run = (call: Call): string => {
    const { variables } = tcl;
    tcl.spend(2 + named.length);
    variables.frames.push(new Map());
    try {
      for (const [k, [name, fallback]] of named.entries()) variables.set(name, call.args[k] ?? fallback);
      if (isOpen) variables.set('args', tcl.listOf(call.args.slice(named.length)));
      return tcl.run(body);
    } catch (thrown) {
      if (!(thrown instanceof Jump)) throw thrown;
      if (thrown.kind !== 'return') throw new TclError(`${thrown.kind} is outside any loop`);
      return thrown.value;
    } finally {
      variables.frames.pop();
    }
  };
  const least = named.findLastIndex(({ length }) => length === 1) + 1;
  tcl.commands.set(args[0].replace(/^::/, ''), taking(least, isOpen ? Infinity : named.length, run));
}

/** The frame that `upvar` or `uplevel` means, and how many arguments say so. */
function levelOf({ tcl, args: [first, ...rest] }: Call): [level: number, taken: number] {
  const present = tcl.variables.frames.length - 1;
  const [given, absolute, count = '1'] = (rest.length > 0 && /^(#?)(\d+)$/.exec(first)) || [];
  const level = absolute ? Number(count) : present - Number(count);
  if (level < 0 || level > present) throw new TclError(`there is no level ${quoted(given ?? count)}`);
  return [level, given ? 1 : 0];
}

function runUplevel(call: Call): string {
  const { variables } = call.tcl;
  const { frames } = variables;
  const [level, taken] = levelOf(call);
  variables.frames = frames.slice(0, level + 1);
  try {
    return call.tcl.run(joined(call, taken));
  } finally {
    variables.frames = frames;
  }
}

export const CONTROL_COMMANDS: Readonly<Record<string, Command>> = {
  expr: taking(1, Infinity, (call) => resultOf(call.tcl.evaluate(joined(call)))),
  eval: taking(1, Infinity, (call) => call.tcl.run(joined(call))),
  subst: taking(1, 1, ({ tcl, args }) => {
    tcl.spend(args[0].length / 4);
    return tcl.substitute(new Parser(args[0], tcl.source.line).parts(() => false));
  }),
  if: runIf,
  switch: runSwitch,
  while: taking(2, 2, ({ tcl, block }): undefined => {
    while (needTruth(tcl.evaluate(block(0)))) if (!runTurn(tcl, block(1))) return;
  }),
  for: taking(4, 4, ({ tcl, block }): undefined => {
    tcl.run(block(0));
    while (needTruth(tcl.evaluate(block(1))) && runTurn(tcl, block(3))) tcl.run(block(2));
  }),
  foreach: taking(3, Infinity, runForeach),
  break: taking(0, 0, ({ tcl }) => jump(tcl, 'break')),
  continue: taking(0, 0, ({ tcl }) => jump(tcl, 'continue')),
  return: (call) => {
    const [options, [value]] =
      call.args.length > 1 ? leadingOptions(call, 0, { flags: [], valued: ['-code'] }) : [undefined, call.args];
    if (options?.get('-code') === 'error') throw new TclError(value ?? '');
    return jump(call.tcl, 'return', value);
  },
  error: taking(1, 3, ({ args }) => {
    throw new TclError(args[0]);
  }),
  catch: taking(1, 2, runCatch),
  proc: taking(3, 3, defineProcedure),
  global: ({ tcl, args }): undefined => {
    for (const name of args) tcl.variables.link(name.replace(/^::/, ''), name, 0);
  },
  upvar: taking(2, Infinity, (call): undefined => {
    const [level, taken] = levelOf(call);
    for (let at = taken; at + 1 < call.args.length; at += 2) {
      call.tcl.variables.link(call.args[at + 1], call.args[at], level);
    }
  }),
  uplevel: taking(1, Infinity, runUplevel),
};
