import { type Expression, FALL, RISE, type Storage, type Table, type TimingArc } from '../../design/library-cell.ts';
import { lookUp } from '../../library/table.ts';
import { linearTable, tabulate, weightedSum, worstOf } from '../../library/table-algebra.ts';
import {
  activeEdge,
  causesOf,
  type EdgePair,
  FOLLOWS,
  launchedBy,
  NON_UNATE,
  OPPOSES,
  pairsOf,
  unatenessOf,
} from '../../library/unateness.ts';
import type { Group } from './group.ts';
import type { CellPins, Pin } from './pins.ts';
import type { TableReader } from './tables.ts';
import type { Units } from './units.ts';

export interface CellContext {
  /** The library's `default_…` attributes, by the rest of their names. */
  readonly defaults: Readonly<Record<string, number | undefined>>;
  readonly busTypes: readonly Group[];
  readonly units: Units;
  readonly tables: TableReader;
  readonly pins: CellPins;
  readonly storage: Storage | undefined;
}

type ArcTables = Pick<TimingArc, 'delayNs' | 'slewNs'>;

const EDGE_NAMES = ['rise', 'fall'];
const NO_TIME = linearTable(0);
const SENSES = new Map([
  ['positive_unate', FOLLOWS],
  ['negative_unate', OPPOSES],
  ['non_unate', NON_UNATE],
]);
const PROPAGATES = /^(combinational|three_state_enable)(_rise|_fall)?$/;

/** Every conditional arc is kept, so the timer takes the worst of them. */
export function readArcs(output: Pin, logic: Expression | undefined, context: CellContext): TimingArc[] {
  if (output.all('timing').length === 0) return logic ? instantArcs(logic, context) : [];
  const direct = directArcs(output, logic, context);
  const arcs = context.pins.outputs.length > 1 ? direct.concat(arcsThroughOutputs(output, context)) : direct;
  return arcs.sort((a, b) => a.input - b.input);
}

function directArcs(output: Pin, logic: Expression | undefined, context: CellContext): TimingArc[] {
  const arcs: TimingArc[] = [];
  for (const timing of output.all('timing')) {
    const type = timing.text('timing_type') ?? 'combinational';
    const inputs = context.pins.relatedInputs(timing, output);
    const byEdge: (ArcTables | undefined)[] = [];
    for (const input of inputs) {
      for (const { inputEdge, outputEdge } of edgePairs(timing, type, { input, logic }, context)) {
        byEdge[outputEdge] ??= readEdge(timing, EDGE_NAMES[outputEdge], context);
        const tables = byEdge[outputEdge];
        if (tables) arcs.push({ input, inputEdge, outputEdge, delayNs: tables.delayNs, slewNs: tables.slewNs });
      }
    }
  }
  return arcs;
}

/** An arc from another output, as from Q to QN, is joined to the arcs into that output, taken as unloaded. */
function arcsThroughOutputs(output: Pin, context: CellContext): TimingArc[] {
  return output.all('timing').flatMap((timing) => {
    const [middle] = context.pins.named(timing.text('related_pin') ?? '');
    if (middle === output || !context.pins.outputs.includes(middle)) return [];
    const firsts = directArcs(middle, undefined, context);
    return pairsOf(SENSES.get(timing.text('timing_sense') ?? '') ?? NON_UNATE).flatMap(({ inputEdge, outputEdge }) => {
      const second = readEdge(timing, EDGE_NAMES[outputEdge], context);
      if (!second) return [];
      return firsts
        .filter((first) => first.outputEdge === inputEdge)
        .map((first) => ({ ...first, outputEdge, ...inSeries(first, second) }));
    });
  });
}

function inSeries(first: ArcTables, second: ArcTables): ArcTables {
  const after = (table: Table, slewNs: number, loadFf: number): number =>
    lookUp(table, lookUp(first.slewNs, slewNs, 0), loadFf);
  const { slewsNs } = first.delayNs;
  return {
    delayNs: tabulate(
      slewsNs,
      second.delayNs.loadsFf,
      (slewNs, loadFf) => lookUp(first.delayNs, slewNs, 0) + after(second.delayNs, slewNs, loadFf),
    ),
    slewNs: tabulate(slewsNs, second.slewNs.loadsFf, (slewNs, loadFf) => after(second.slewNs, slewNs, loadFf)),
  };
}

function edgePairs(
  timing: Group,
  type: string,
  { input, logic }: { input: number; logic: Expression | undefined },
  { storage, pins }: CellContext,
): readonly EdgePair[] {
  if (storage && input !== storage.clockInput) return [];
  if (type === 'rising_edge' || type === 'falling_edge') return launchedBy(type === 'rising_edge' ? RISE : FALL);
  if (!PROPAGATES.test(type)) return [];
  if (storage) return launchedBy(activeEdge(storage.trigger));
  const stated = timing.text('timing_sense');
  if (stated && !SENSES.has(stated)) throw timing.error(`"${stated}" is not a timing_sense`, 'timing_sense');
  const sense = SENSES.get(stated ?? '') ?? ((logic && unatenessOf(logic, input, pins.inputs.length)) || NON_UNATE);
  // The sense of an enable arc says which edge switches the driver on; the output can then go either way.
  const pairs = type.startsWith('three_state') ? causesOf(RISE, sense).flatMap(launchedBy) : pairsOf(sense);
  if (type === 'combinational') return pairs;
  return pairs.filter(({ outputEdge }) => !type.endsWith(outputEdge === RISE ? '_fall' : '_rise'));
}

/** Libraries made for area alone have functions and no timing. */
function instantArcs(logic: Expression, { storage, pins }: CellContext): TimingArc[] {
  return pins.inputs.flatMap((_, input) => {
    if (storage && input !== storage.clockInput) return [];
    const pairs = storage
      ? launchedBy(activeEdge(storage.trigger))
      : pairsOf(unatenessOf(logic, input, pins.inputs.length));
    return pairs.map((pair) => ({ input, ...pair, delayNs: NO_TIME, slewNs: NO_TIME }));
  });
}

function readEdge(timing: Group, edge: string, { tables, units }: CellContext): ArcTables | undefined {
  const delay = timing.first(edge === 'rise' ? 'cell_rise' : 'cell_fall');
  const transition = timing.first(edge === 'rise' ? 'rise_transition' : 'fall_transition');
  const slewNs = transition ? tables.time(transition) : NO_TIME;
  if (delay) return { delayNs: tables.time(delay), slewNs };
  const propagation = timing.first(`${edge}_propagation`);
  if (propagation) return { delayNs: weightedSum([tables.time(propagation), slewNs], [1, 1]), slewNs };
  // The linear model, `generic_cmos`.
  const [intrinsic, resistance] = [timing.number(`intrinsic_${edge}`), timing.number(`${edge}_resistance`)];
  if (intrinsic === undefined && resistance === undefined) return undefined;
  return { delayNs: linearTable((intrinsic ?? 0) * units.ns, ((resistance ?? 0) * units.ns) / units.ff), slewNs };
}

/** The worst setup time over all conditions, for each edge of the pin. */
export function readSetup(input: Pin, { tables, units }: CellContext): [Table, Table] | undefined {
  const checks = input.all('timing').filter((timing) => timing.text('timing_type')?.startsWith('setup_'));
  if (checks.length === 0) return undefined;
  const [rise, fall] = EDGE_NAMES.map((edge) => {
    const found = checks.flatMap((check) => {
      const intrinsic = check.number(`intrinsic_${edge}`);
      if (intrinsic !== undefined) return [linearTable(intrinsic * units.ns)];
      return check.all(`${edge}_constraint`).map((table) => tables.time(table));
    });
    return found.length > 0 ? worstOf(found) : NO_TIME;
  });
  return [rise, fall];
}
