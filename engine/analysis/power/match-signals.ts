import { type Model, NONE } from '../../design/model.ts';
import type { RecordedScope, RecordedSignal, Recording } from '../../formats/activity/recording.ts';
import { netlistNames, plainName } from '../../formats/verilog/names.ts';
import { InputError } from '../../support/errors.ts';

/** The recorded signal of each net, and the scope of the recording that stands for the model. */
export interface SignalMatch {
  readonly scope: string;
  readonly signals: ReadonlyMap<number, RecordedSignal>;
  /** Scopes elsewhere in the recording that match as well, if none was asked for. */
  readonly ties: readonly string[];
}

const MAX_SCOPES_NAMED = 5;

/** Tools disagree on escapes, and on what divides the names in a flattened path. */
function keyOf(name: string): string {
  return name.replaceAll('\\', '').replaceAll('.', '/');
}

/**
 * Finds the design below any test bench: it is the scope under which the most inputs, and then the most nets, are found,
 * by their own names or by those of their pins. A signal that was never 0 or 1 says nothing, and is not matched.
 */
export function matchSignals(model: Model, recording: Recording, wantedScope?: string): SignalMatch {
  const nets = netsByKey(model);
  let mostParts = 1;
  for (const key of nets.keys()) mostParts = Math.max(mostParts, key.split('/').length);
  const found = new Map<RecordedScope, Map<number, RecordedSignal>>();
  // Outer scopes come first, so that a net's own entry is preferred to that of a pin.
  const scopes = [recording.root];
  for (const scope of scopes) {
    for (const child of scope.children) scopes.push(child);
    let prefix = '';
    for (let top: RecordedScope | undefined = scope, parts = 0; top && parts < mostParts; top = top.parent, parts++) {
      for (const signal of scope.signals) {
        const net = signal.lowNs + signal.highNs > 0 ? nets.get(prefix + keyOf(signal.name)) : undefined;
        if (net === undefined || found.get(top)?.has(net)) continue;
        found.set(top, (found.get(top) ?? new Map()).set(net, signal));
      }
      prefix = `${keyOf(top.name)}/${prefix}`;
    }
  }
  const location = { file: recording.file ?? '' };
  const scores = new Map<RecordedScope, number>();
  for (const [scope, signals] of found) {
    scores.set(scope, [...signals.keys()].filter((net) => model.isInput(net)).length * model.netCount + signals.size);
  }
  const scoreOf = (scope: RecordedScope): number => scores.get(scope) ?? 0;
  let choices = scopes;
  if (wantedScope !== undefined) {
    const wanted = keyOf(wantedScope).replace(/^\/|\/$/g, '');
    choices = scopes.filter((scope) => wanted.endsWith(keyOf(scope.name)) && keyOf(pathOf(scope)) === wanted);
    if (choices.length === 0) {
      const likely = [...found.keys()].sort((a, b) => scoreOf(b) - scoreOf(a)).slice(0, MAX_SCOPES_NAMED);
      const hint =
        likely.length > 0 ? `; signals of ${model.entity.name} are under ${likely.map(pathOf).join(', ')}` : '';
      throw new InputError(`there is no scope ${wantedScope}${hint}`, location);
    }
  }
  const best = choices.reduce((a, b) =>
    scoreOf(b) > scoreOf(a) || (scoreOf(b) === scoreOf(a) && b.parent === a) ? b : a,
  );
  const signals = found.get(best);
  if (!signals) {
    const where = wantedScope === undefined ? 'here' : `under ${wantedScope}`;
    throw new InputError(`no signal ${where} has the name of a net of ${model.entity.name}`, location);
  }
  const around = new Set<RecordedScope | undefined>();
  for (let scope: RecordedScope | undefined = best; scope; scope = scope.parent) around.add(scope);
  const ties = choices.filter((scope) => scoreOf(scope) === scoreOf(best) && !around.has(scope));
  return { scope: pathOf(best), signals, ties: ties.slice(0, MAX_SCOPES_NAMED).map(pathOf) };
}

function netsByKey(model: Model): Map<string, number> {
  const names = netlistNames(model);
  const nets = new Map<string, number>();
  const add = (name: string | undefined, net: number): void => {
    if (name !== undefined && net !== NONE && !nets.has(keyOf(name))) nets.set(keyOf(name), net);
  };
  for (const [net, name] of names.nets.entries()) add(name && plainName(name), net);
  for (const [bit, name] of names.outputs.entries()) add(plainName(name), model.outputs[bit]);
  for (const [net, name] of names.nets.entries()) add(name && model.netName(net), net);
  for (const cell of model.cells()) {
    const { inputs = [], outputs = [] } = model.libraryCell(cell) ?? {};
    const pinNets = model.netsOf(cell);
    for (const [k, pin] of [...inputs, ...outputs].entries()) add(`${names.cells[cell]}/${pin.name}`, pinNets[k]);
  }
  return nets;
}

function pathOf(innermost: RecordedScope): string {
  const names: string[] = [];
  for (let scope = innermost; scope.parent; scope = scope.parent) names.push(scope.name);
  return names.reverse().join('/');
}
