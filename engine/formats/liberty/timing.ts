import {
  type CheckKind,
  EDGES,
  type Expression,
  FALL,
  type OutputPin,
  RISE,
  type Table,
  type TimingArc,
  type TimingCheck,
} from '../../design/library-cell.ts';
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
import type { CellLogic } from './cell-logic.ts';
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
  readonly functions: CellLogic;
}

type ArcTables = Pick<TimingArc, 'delayNs' | 'slewNs'>;

const EDGE_NAMES = ['rise', 'fall'];
const NO_TIME = linearTable(0);
const SENSES = new Map([
  ['positive_unate', FOLLOWS],
  ['negative_unate', OPPOSES],
  ['non_unate', NON_UNATE],
]);
const CHECK_KINDS = new Map<string, CheckKind>([
  ['setup', 'setup'],
  ['hold', 'hold'],
  ['recovery', 'recovery'],
  ['removal', 'removal'],
  ['non_seq_setup', 'non-sequential setup'],
  ['non_seq_hold', 'non-sequential hold'],
]);
const PROPAGATES = /^(combinational|three_state_enable|three_state_disable)(_rise|_fall)?$/;

type ArcRole = 'arcs' | 'throughArcs';

const isEdgeType = (type: string): boolean => type === 'rising_edge' || type === 'falling_edge';

/** Every conditional arc is kept, so the timer takes the worst of them. */
export function readArcs(output: Pin, logic: Expression | undefined, context: CellContext): Pick<OutputPin, ArcRole> {
  if (output.all('timing').length === 0) return { arcs: logic ? instantArcs(logic, context) : [] };
  const { storage, isOpaque } = context.functions;
  const read = (role: ArcRole): TimingArc[] => {
    const direct = directArcs(output, logic, role, context);
    const arcs = context.pins.outputs.length > 1 ? direct.concat(arcsThroughOutputs(output, role, context)) : direct;
    return arcs.sort((a, b) => a.input - b.input);
  };
  const throughArcs = storage || isOpaque ? read('throughArcs') : [];
  return { arcs: read('arcs'), ...(throughArcs.length > 0 && { throughArcs }) };
}

/** Arcs from a clear or a preset are left out, as sign-off tools do: the recovery check covers them. */
function roleOf(type: string, input: number, { functions }: CellContext): ArcRole | undefined {
  const { storage, clockGate, isOpaque } = functions;
  if (!isEdgeType(type) && !PROPAGATES.test(type)) return undefined;
  if (isOpaque) return isEdgeType(type) ? 'arcs' : 'throughArcs';
  if (input === ((storage ?? clockGate)?.clockInput ?? input)) return 'arcs';
  return storage && !isEdgeType(type) ? 'throughArcs' : undefined;
}

function directArcs(output: Pin, logic: Expression | undefined, role: ArcRole, context: CellContext): TimingArc[] {
  const arcs: TimingArc[] = [];
  for (const timing of output.all('timing')) {
    const type = timing.text('timing_type') ?? 'combinational';
    const inputs = context.pins.relatedInputs(timing, output).filter((input) => roleOf(type, input, context) === role);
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
function arcsThroughOutputs(output: Pin, role: ArcRole, context: CellContext): TimingArc[] {
  return output.all('timing').flatMap((timing) => {
    const [middle] = context.pins.named(timing.text('related_pin') ?? '');
    if (middle === output || !context.pins.outputs.includes(middle)) return [];
    const firsts = directArcs(middle, undefined, role, context);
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
  { functions: { storage, clockGate }, pins }: CellContext,
): readonly EdgePair[] {
  if (isEdgeType(type) && !clockGate) return launchedBy(type === 'rising_edge' ? RISE : FALL);
  if (input === storage?.clockInput) return launchedBy(activeEdge(storage.trigger));
  const stated = clockGate ? undefined : timing.text('timing_sense');
  if (stated && !SENSES.has(stated)) throw timing.error(`"${stated}" is not a timing_sense`, 'timing_sense');
  const sense =
    SENSES.get(stated ?? '') ?? ((logic && !storage && unatenessOf(logic, input, pins.inputs.length)) || NON_UNATE);
  // The sense of a three-state arc says which edge switches the driver on or off; the output can then go either way.
  const pairs = type.startsWith('three_state') ? causesOf(RISE, sense).flatMap(launchedBy) : pairsOf(sense);
  if (type === 'combinational') return pairs;
  return pairs.filter(({ outputEdge }) => !type.endsWith(outputEdge === RISE ? '_fall' : '_rise'));
}

/** Libraries made for area alone have functions and no timing. */
function instantArcs(logic: Expression, { functions: { storage, clockGate }, pins }: CellContext): TimingArc[] {
  return pins.inputs.flatMap((_, input) => {
    if (input !== ((storage ?? clockGate)?.clockInput ?? input)) return [];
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

export function readChecks(input: Pin, { tables, units, pins }: CellContext): TimingCheck[] {
  return input.all('timing').flatMap((timing) => {
    const [, type, direction] = /^(.*)_(rising|falling)$/.exec(timing.text('timing_type') ?? '') ?? [];
    const kind = CHECK_KINDS.get(type);
    if (!kind) return [];
    const relatedEdge = direction === 'rising' ? RISE : FALL;
    return EDGES.flatMap((edge) => {
      const intrinsic = timing.number(`intrinsic_${EDGE_NAMES[edge]}`);
      const table = timing.first(`${EDGE_NAMES[edge]}_constraint`);
      const marginNs = intrinsic === undefined ? table && tables.time(table) : linearTable(intrinsic * units.ns);
      if (!marginNs) return [];
      return pins
        .relatedInputs(timing, input)
        .map((related): TimingCheck => ({ kind, related, relatedEdge, edge, marginNs }));
    });
  });
}

/** The worst setup time over all conditions, for each edge of the pin. */
export function worstSetupOf(checks: readonly TimingCheck[]): [Table, Table] | undefined {
  const setups = checks.filter(({ kind }) => kind === 'setup');
  if (setups.length === 0) return undefined;
  const [rise, fall] = EDGES.map((edge) => {
    const found = setups.filter((check) => check.edge === edge).map(({ marginNs }) => marginNs);
    return found.length > 1 ? worstOf(found) : (found[0] ?? NO_TIME);
  });
  return [rise, fall];
}
