import { stimulusUnder } from '../analysis/simulation/held-inputs.ts';
import type { Stimulus } from '../analysis/simulation/random-driver.ts';
import { DONT_TOUCH } from '../design/attributes.ts';
import type { Conditions } from '../design/conditions.ts';
import { modelsBelow } from '../design/hierarchy.ts';
import { holdsState, isThreeState } from '../design/master.ts';
import type { Model } from '../design/model.ts';
import { InputError } from '../support/errors.ts';
import { nearestName } from '../support/nearest-name.ts';
import { EFFORTS, type Effort, type Flow, GOALS, type Goal, type Job } from './flow.ts';
import { FLOW_NAMES, FLOWS, makesLayout } from './flow-table.ts';

export interface SynthesisOptions {
  /** Default: `default`. */
  readonly flow?: string;
  /** Default: `balanced`; but `power` if only a delay limit is given, and `delay` if only a power limit. */
  readonly goal?: Goal;
  readonly maxDelayNs?: number;
  readonly maxPowerUw?: number;
  readonly effort?: Effort;
  readonly seed?: number;
  /** The chosen flow's own settings. */
  readonly settings?: Readonly<Record<string, string>>;
  /** Compare the result with a copy of the source, made before the flow starts. A difference counts as missed. */
  readonly verify?: boolean;
  /** Called as each step ends. A name may come more than once. */
  readonly onStage?: (name: string, elapsedMs: number) => void;
  /** Called as a step begins, and as it goes on if it can tell how much of it is done. */
  readonly onProgress?: (stage: string, share?: number) => void;
}

export interface Synthesis {
  /** The best netlist that the flow reached; `measure` tells whether it keeps the limits. */
  readonly netlist: Model;
  readonly notes: readonly string[];
  /** Limits from the flow's own settings that were not met. */
  readonly missed: readonly string[];
}

export async function synthesize(
  source: Model,
  conditions: Conditions,
  options: SynthesisOptions & { readonly stimulus?: Stimulus } = {},
): Promise<Synthesis> {
  const name = oneOf('flow', options.flow ?? 'default', FLOW_NAMES);
  const flow = await FLOWS[name]();
  const notes: string[] = [];
  const missed: string[] = [];
  const periodNs = conditions.constraints?.periodNs;
  const maxDelayNs = periodNs === undefined ? options.maxDelayNs : Math.min(periodNs, options.maxDelayNs ?? periodNs);
  let present = name;
  const job: Job = {
    source,
    conditions,
    stimulus: stimulusUnder(conditions, source, options.stimulus),
    goal: oneOf('goal', options.goal ?? impliedGoal({ ...options, maxDelayNs }), GOALS),
    maxDelayNs: maxDelayNs ?? Number.POSITIVE_INFINITY,
    maxPowerUw: options.maxPowerUw ?? Number.POSITIVE_INFINITY,
    effort: oneOf('effort', options.effort ?? 'normal', EFFORTS),
    seed: options.seed ?? 1,
    settings: settingsOf(name, flow, options.settings ?? {}),
    stage: (stageName, step) => {
      present = stageName;
      options.onProgress?.(stageName);
      const start = performance.now();
      const report = (): void => options.onStage?.(stageName, performance.now() - start);
      const result = step();
      if (result instanceof Promise) return result.finally(report) as typeof result;
      report();
      return result;
    },
    progress: (share) => options.onProgress?.(present, share),
    note: (text) => void notes.push(text),
    miss: (text) => void missed.push(text),
  };
  const baseline = options.verify ? Object.assign(source.copy('baseline'), { words: source.words }) : undefined;
  const netlist = await netlistOf(flow, job, makesLayout(name));
  nameRegisters(netlist);
  if (baseline) await verify(baseline, netlist, job);
  return { netlist, notes, missed };
}

async function netlistOf(flow: Flow, job: Job, isLayoutFlow: boolean): Promise<Model> {
  const kept = hasKeptParts(job.source) ? await import('./kept/around.ts') : undefined;
  const netlist = await (kept ? (isLayoutFlow ? kept.layOutAroundKept : kept.runAroundKept)(flow, job) : flow.run(job));
  // A source's placement does not fit cells of other sizes.
  if (!isLayoutFlow) netlist.placement = undefined;
  // A kept hierarchy is repaired module by module: a repair of the flat netlist would cost it its modules.
  if (!job.conditions.constraints || netlist.hierarchy) return netlist;
  return (await import('./parts/under-constraints.ts')).finishUnderConstraints(netlist, job, flow);
}

/** As synthesis tools do: the state `core/count[3]` is held in `core/count_reg[3]`. */
function nameRegisters(netlist: Model): void {
  for (const model of [netlist, ...(netlist.hierarchy ? modelsBelow(netlist.hierarchy) : [])]) {
    for (const cell of model.cells()) {
      if (!holdsState(model.master(cell)) || model.cellName(cell) !== undefined) continue;
      const states = Array.from(model.netsOf(cell).subarray(model.inputCount(cell)), (net) => model.netName(net));
      model.setCellName(cell, states.find(Boolean)?.replace(/(\[\d+\]){0,4}$/, '_reg$&'));
    }
  }
}

function hasKeptParts(source: Model): boolean {
  const isMarked = [source.cellAttributes, source.netAttributes].some(
    (table) => table.indicesWith(DONT_TOUCH).length > 0,
  );
  return isMarked || source.hierarchy !== undefined || source.cells().some((cell) => isThreeState(source.master(cell)));
}

async function verify(baseline: Model, netlist: Model, { stage, note, miss, stimulus }: Job): Promise<void> {
  const { checkEquivalence } = await import('../verify/equivalence.ts');
  const { describePremises } = await import('../verify/verdict-text.ts');
  const resets = stimulus.resets?.map(({ input, active }) => ({ port: baseline.entity.inputNames[input], active }));
  const verdict = stage('verify', () => checkEquivalence(baseline, netlist, { resets }));
  for (const line of describePremises(verdict)) note(line);
  if (verdict.status === 'mismatch') miss(`the netlist differs from its source in ${verdict.counterexample.output}`);
  else if (verdict.status === 'proved') note('the netlist is proved equal to its source');
  else note(`the netlist equals its source in ${verdict.vectors} vectors: simulated only, not proved`);
}

function impliedGoal({ maxDelayNs, maxPowerUw }: SynthesisOptions): Goal {
  if ((maxDelayNs === undefined) === (maxPowerUw === undefined)) return 'balanced';
  return maxDelayNs === undefined ? 'delay' : 'power';
}

function oneOf<Value extends string>(what: string, value: Value, choices: readonly Value[]): Value {
  if (choices.includes(value)) return value;
  const hint = `did you mean ${nearestName(value, choices)}? Choose from ${choices.join(', ')}`;
  throw new InputError(`unknown ${what} "${value}"; ${choices.length > 0 ? hint : 'there is none'}`);
}

function settingsOf(
  flowName: string,
  { settings = {} }: Flow,
  given: Readonly<Record<string, string>>,
): Record<string, string> {
  for (const [name, value] of Object.entries(given)) {
    const { choices, isName } = settings[oneOf(`setting of flow ${flowName}:`, name, Object.keys(settings))];
    if (choices) oneOf(name, value, choices);
    else if (!isName && (value.trim() === '' || !(Number(value) >= 0)))
      throw new InputError(`${name} takes a number of 0 or more, not "${value}"`);
  }
  return Object.fromEntries(Object.entries(settings).map(([name, { fallback }]) => [name, given[name] ?? fallback]));
}
