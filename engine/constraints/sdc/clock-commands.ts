import { edgePairKey } from '../../design/constraints.ts';
import { EDGES, type Edge, FALL, RISE } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import { quoted } from '../../reading/source.ts';
import { LimitError, TclError } from '../tcl/errors.ts';
import { ClockNetwork } from './clock-network.ts';
import { type ClockDraft, type ClockValues, type Draft, noSides, type Sided } from './draft.ts';
import { handleOf, type SdcObject } from './objects.ts';
import { Ignored, type SdcCommand, type Statement } from './statement.ts';

export const MAX_CLOCKS = 1000;

type Waveform = Pick<ClockDraft, 'periodNs' | 'edgesNs'>;

/** A net stands for its driver. */
function sourcesOf(statement: Statement, { objects }: Draft, text: string): SdcObject[] {
  const { model } = objects;
  const found = statement.objects(text, ['port', 'pin', 'net']);
  const isDriven = ({ kind, index }: SdcObject): boolean =>
    kind !== 'net' || model.isInput(index) || model.driverPin(index) !== NONE;
  return statement.keep(found, isDriven, 'has no driver').map(({ kind, index }) => {
    if (kind !== 'net') return { kind, index };
    return model.isInput(index) ? { kind: 'port', index } : { kind: 'pin', index: model.driverPin(index) };
  });
}

function define(statement: Statement, draft: Draft, { periodNs, edgesNs }: Waveform): void {
  const { clocks, objects } = draft;
  const sources = statement.operands.length > 0 ? sourcesOf(statement, draft, statement.operands[0]) : [];
  const name = sources.length > 0 ? statement.value('-name') || objects.nameOf(sources[0]) : statement.needed('-name');
  if (name === '') throw new TclError('a clock needs a name');
  if (!(periodNs >= 1e-6 && periodNs <= 1e12))
    throw new TclError('the period of a clock must be between 1 fs and 1000 s');
  if (!(edgesNs[RISE] < edgesNs[FALL] && edgesNs[FALL] - edgesNs[RISE] < periodNs)) {
    throw new TclError('a clock must rise and then fall, within one period');
  }
  const taken = new Set(statement.has('-add') ? [] : sources.map(handleOf));
  for (const clock of clocks) {
    draft.tcl.spend((1 + clock.sources.length) / 4);
    const left = clock.sources.filter((source) => !taken.has(handleOf(source)));
    if (left.length < clock.sources.length && clock.name !== name) {
      statement.note(`without -add, it takes the place of the clock ${quoted(clock.name)}`);
    }
    clock.sources = left;
  }
  const known = objects.clockNames.indexOf(name);
  const index = known >= 0 ? known : objects.clockNames.push(name) - 1;
  if (index === MAX_CLOCKS) throw new LimitError(`there are more clocks than the limit of ${MAX_CLOCKS}`);
  clocks[index] = { name, periodNs, edgesNs, sources, sourceNs: noSides(), networkNs: noSides(), slewsNs: noSides() };
}

const createClock: SdcCommand = {
  options: '-name= -period= -waveform= -add -comment=',
  operands: [0, 1],
  run(statement, draft) {
    const periodNs = statement.ns(statement.needed('-period'));
    const given = statement.items(statement.value('-waveform') ?? '').map((text) => statement.ns(text));
    if (given.length % 2 === 1) throw new TclError('a waveform takes a rising and a falling edge');
    if (given.length > 2) throw new Ignored('more than one pulse in a period is not supported');
    define(statement, draft, { periodNs, edgesNs: [given[0] ?? 0, given[1] ?? periodNs / 2] });
  },
};

function inverted({ periodNs, edgesNs }: Waveform): Waveform {
  return { periodNs, edgesNs: [edgesNs[FALL], edgesNs[RISE] + periodNs] };
}

/** The master's waveform as it is at the `-source`. */
function masterOf(statement: Statement, draft: Draft): Waveform {
  const [source] = sourcesOf(statement, draft, statement.needed('-source'));
  const named = statement.has('-master_clock')
    ? statement.objects(statement.needed('-master_clock'), ['clock'])[0]
    : undefined;
  const arrivals = new ClockNetwork(draft).at(source).filter(({ clock }) => !named || clock === named.index);
  const [master, rival] = new Set(arrivals.map(({ clock }) => clock));
  if (master === undefined && !named) throw new Ignored('no clock reaches its -source');
  if (rival !== undefined) throw new Ignored('several clocks reach its -source, so it needs -master_clock');
  const waveform = draft.clocks[named?.index ?? master];
  return arrivals.length > 0 && arrivals.every(({ isInverted }) => isInverted) ? inverted(waveform) : waveform;
}

function derived(statement: Statement, { periodNs, edgesNs }: Waveform): Waveform {
  if (statement.has('-edges')) {
    const shiftsNs = statement.items(statement.value('-edge_shift') ?? '').map((text) => statement.ns(text));
    const timesNs = statement.items(statement.needed('-edges')).map((text, k) => {
      const edge = Math.round(statement.number(text, 1)) - 1;
      return edgesNs[edge % 2] + Math.floor(edge / 2) * periodNs + (shiftsNs[k] ?? 0);
    });
    if (timesNs.length !== 3) throw new Ignored('only three -edges are supported');
    return { periodNs: timesNs[2] - timesNs[0], edgesNs: [timesNs[0], timesNs[1]] };
  }
  const [divisor, factor] = ['-divide_by', '-multiply_by'].map((option) =>
    statement.number(statement.value(option) ?? '1', 1),
  );
  const scale = divisor / factor;
  // A counter that divides by a power of two switches on the master's rising edges alone.
  const isCounted = factor === 1 && divisor > 1 && Number.isInteger(Math.log2(divisor));
  const riseNs = isCounted ? edgesNs[RISE] : scale * edgesNs[RISE];
  const ownShare = isCounted ? 0.5 : (edgesNs[FALL] - edgesNs[RISE]) / periodNs;
  const share = statement.has('-duty_cycle') ? statement.number(statement.needed('-duty_cycle')) / 100 : ownShare;
  return { periodNs: scale * periodNs, edgesNs: [riseNs, riseNs + share * scale * periodNs] };
}

const createGeneratedClock: SdcCommand = {
  options:
    '-name= -source= -master_clock= -divide_by= -multiply_by= -duty_cycle= -invert -edges= -edge_shift= -combinational -add -comment=',
  operands: [1, 1],
  run(statement, draft) {
    const waveform = derived(statement, masterOf(statement, draft));
    define(statement, draft, statement.has('-invert') ? inverted(waveform) : waveform);
  },
};

/** Where a latency or an uncertainty is to be kept. */
function holdersOf(statement: Statement, draft: Draft): ClockValues[] {
  const clocks = statement.has('-clock') ? statement.objects(statement.needed('-clock'), ['clock']) : [{ index: NONE }];
  return statement.objects(statement.operands[1], ['clock', 'port', 'pin']).flatMap((object) => {
    if (object.kind === 'clock') return [draft.clocks[object.index]];
    const byClock = draft.passages.get(handleOf(object)) ?? new Map<number, ClockValues>();
    draft.passages.set(handleOf(object), byClock);
    draft.tcl.spend(4 * clocks.length);
    return clocks.map(({ index }) => {
      const values = byClock.get(index) ?? { sourceNs: noSides(), networkNs: noSides() };
      byClock.set(index, values);
      return values;
    });
  });
}

function assign(statement: Statement, all: readonly Sided[], valueNs: number): void {
  for (const side of statement.sides()) {
    for (const edge of statement.edges()) for (const sided of all) sided[side][edge] = valueNs;
  }
}

/** The clock edges that `-from` or `-to` names, with its rising and falling forms. */
function clockEdgesOf(statement: Statement, end: string, edges: readonly Edge[]): { clock: number; edge: Edge }[] {
  const forms = [
    [`-${end}`, edges],
    [`-rise_${end}`, [RISE]],
    [`-fall_${end}`, [FALL]],
  ] as const;
  const [option, own] = forms.find(([name]) => statement.has(name)) ?? forms[0];
  return statement
    .objects(statement.needed(option), ['clock'])
    .flatMap(({ index }) => own.map((edge) => ({ clock: index, edge })));
}

export const CLOCK_COMMANDS: Readonly<Record<string, SdcCommand>> = {
  create_clock: createClock,
  create_generated_clock: createGeneratedClock,
  set_clock_latency: {
    options: '-rise -fall -min -max -source -early -late -clock= !-dynamic=',
    operands: [2, 2],
    run(statement, draft) {
      const sided = holdersOf(statement, draft).map((values) =>
        statement.has('-source') ? values.sourceNs : values.networkNs,
      );
      assign(statement, sided, statement.ns(statement.operands[0]));
    },
  },
  set_clock_transition: {
    options: '-rise -fall -min -max',
    operands: [2, 2],
    run(statement, { clocks }) {
      const [value, owners] = statement.operands;
      assign(
        statement,
        statement.objects(owners, ['clock']).map(({ index }) => clocks[index].slewsNs),
        statement.ns(value, 0),
      );
    },
  },
  set_clock_uncertainty: {
    options: '-setup -hold -from= -rise_from= -fall_from= -to= -rise_to= -fall_to= -rise -fall',
    operands: [1, 2],
    run(statement, draft) {
      const valueNs = statement.ns(statement.operands[0]);
      if (!statement.applies()) return;
      if (statement.operands.length === 2) {
        for (const values of holdersOf(statement, draft)) values.uncertaintyNs = valueNs;
        return;
      }
      const captures = clockEdgesOf(statement, 'to', statement.edges());
      for (const launch of clockEdgesOf(statement, 'from', EDGES)) {
        draft.tcl.spend(2 * captures.length);
        for (const capture of captures) draft.pairUncertaintiesNs.set(edgePairKey(launch, capture), valueNs);
      }
    },
  },
  set_clock_groups: {
    options:
      '-name= -group= -asynchronous -logically_exclusive -physically_exclusive -exclusive -allow_paths -comment=',
    operands: [0, 0],
    run(statement, { clockGroups }) {
      statement.needed('-group');
      const texts = statement.options.filter(([option]) => option === '-group').map(([, text]) => text);
      const groups = texts.map((text) => statement.objectsOrNone(text, ['clock']).map(({ index }) => index));
      if (!statement.has('-allow_paths')) clockGroups.push(groups);
    },
  },
  set_propagated_clock: {
    operands: [1, 1],
    run() {
      throw new Ignored('clocks are ideal here, and have only the latency that set_clock_latency gives them');
    },
  },
};
