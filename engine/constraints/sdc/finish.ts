import { CaseAnalysis } from '../../analysis/timing/constrained/case-analysis.ts';
import { type DriveArc, driverCell } from '../../analysis/timing/drives.ts';
import {
  type ByEdge,
  type Cases,
  type ClockEvent,
  type Constraints,
  type Derates,
  NO_CLOCK,
  type PortConstraints,
  pulseNs,
  type RegisterConstraints,
  registerName,
} from '../../design/constraints.ts';
import { EDGES, type Edge, FALL, type LibraryCell, RISE } from '../../design/library-cell.ts';
import { clockNetsOf } from '../../design/mapped.ts';
import { NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import { evaluate } from '../../library/expression.ts';
import { VARIABLE_LOW } from '../../library/truth.ts';
import { launchingEdgeOf } from '../../library/unateness.ts';
import { range } from '../../support/arrays.ts';
import { type ClockArrival, ClockNetwork } from './clock-network.ts';
import { DESIGN } from './design-commands.ts';
import type { ClockValues, Draft, PortDelay, PortDraft, Side } from './draft.ts';
import { handleOf, type Kind, type SdcObject } from './objects.ts';

/** The variables that one word holds. */
const TRUTH_ROWS = VARIABLE_LOW.subarray(0, 5);

/** What the commands come to, once the clocks are followed to the registers. */
export function constraintsOf(draft: Draft): Constraints {
  const { objects, clocks } = draft;
  const cases = { constants: draft.constants, disabledArcs: draft.disabledArcs };
  const network = new ClockNetwork(draft, settled(draft, cases));
  const registers = new Map(
    objects.registers.map((cell) => [
      registerName(objects.model, cell),
      clockingOf(draft, network.atRegister(cell), cell, launchingEdgeOf(objects.masterOf(cell))),
    ]),
  );
  const ports = new Ports(draft, network);
  const [inputs, outputs] = [ports.all(true), ports.all(false)];
  const exceptions = [...draft.exceptions.values()];
  const events = [...registers.values()].flatMap(({ launches }) => launches);
  const periodsNs = [...events, ...[...inputs.values(), ...outputs.values()].flatMap((port) => port.events)].flatMap(
    ({ clock }) => clocks[clock]?.periodNs ?? [],
  );
  const limitsNs = exceptions.flatMap(({ rule }) => (rule.kind === 'max-delay' ? [Math.max(1e-6, rule.delayNs)] : []));
  const byHandle = <Value>(values: ReadonlyMap<string, Value>): [SdcObject, Value][] =>
    Array.from(values, ([handle, value]) => [objects.ofHandle(handle) as SdcObject, value]);
  const deratesOf = (kind: Kind): Map<string, Derates> =>
    new Map(
      byHandle(draft.derates).flatMap(([object, own]) => (object.kind === kind ? [[objects.nameOf(object), own]] : [])),
    );
  return {
    file: draft.tcl.source.file,
    periodNs: leastOf(periodsNs) ?? leastOf(limitsNs) ?? leastOf(clocks.map(({ periodNs }) => periodNs)),
    clocks: clocks.map(({ name, periodNs, edgesNs }) => ({ name, periodNs, edgesNs })),
    // A group by itself is apart from all other clocks.
    clockGroups: draft.clockGroups.map((groups) =>
      groups.length > 1 ? groups : [groups[0], range(clocks.length).filter((clock) => !groups[0].includes(clock))],
    ),
    pairUncertaintiesNs: draft.pairUncertaintiesNs,
    inputs,
    outputs,
    registers,
    exceptions,
    cases,
    derates: draft.derates.get(handleOf(DESIGN)) ?? {},
    cellDerates: deratesOf('cell'),
    libraryCellDerates: deratesOf('lib_cell'),
    wireLoadsFf: draft.wireLoadsFf,
    rules: draft.rules.get(handleOf(DESIGN)) ?? {},
    objectRules: byHandle(draft.rules).flatMap(([object, rules]) =>
      object.kind === 'design' ? [] : [{ ref: objects.refOf(object), rules }],
    ),
    anchoredCells: draft.anchoredCells,
    gatingChecks: gatingChecksOf(draft, network),
    dropped: draft.dropped,
  };
}

export function leastOf(values: readonly number[]): number | undefined {
  return values.length > 0 ? values.reduce((least, value) => Math.min(least, value)) : undefined;
}

function settled({ objects: { model, cells } }: Draft, cases: Cases): CaseAnalysis {
  const analysis = new CaseAnalysis(cells, cases);
  for (const net of model.inputs) analysis.update(net);
  for (const cell of topologicalOrder(model)) {
    for (const net of model.netsOf(cell).subarray(model.inputCount(cell))) if (net !== NONE) analysis.update(net);
  }
  return analysis;
}

/** `holders` are the settings that apply, the nearest first. */
function eventOf(holders: readonly ClockValues[], side: Side, delay: PortDelay): ClockEvent {
  const { clock, edge, delaysNs } = delay;
  const nearest = (part: 'sourceNs' | 'networkNs', of: Side): number =>
    holders.map((values) => values[part][of][edge]).find((ns) => ns !== undefined) ?? 0;
  return {
    clock,
    edge,
    latencyNs:
      (delay.includesSource ? 0 : nearest('sourceNs', side)) + (delay.includesNetwork ? 0 : nearest('networkNs', side)),
    delaysNs,
    uncertaintyNs: holders.find(({ uncertaintyNs }) => uncertaintyNs !== undefined)?.uncertaintyNs ?? 0,
  };
}

function atEdge(clock: number, edge: Edge, delaysNs: [number, number] = [0, 0]): PortDelay {
  return { clock, edge, delaysNs, includesSource: false, includesNetwork: false };
}

/** An AND or an OR between a clock and a register passes whole pulses only if its other inputs are still during them. */
function gatingChecksOf(draft: Draft, network: ClockNetwork): Constraints['gatingChecks'] {
  const { model } = draft.objects;
  const isClock = clockNetsOf(model);
  const checks = model.cells().flatMap((cell) => {
    const [master, name] = [model.libraryCell(cell), model.cellName(cell)];
    const logic = master?.outputs[0]?.logic;
    if (
      !logic ||
      !name ||
      master.storage ||
      master.clockGate ||
      master.inputs.length > TRUTH_ROWS.length ||
      !isClock[model.outputNet(cell)]
    )
      return [];
    const arrivals = master.inputs.map((_, input) => network.at({ kind: 'pin', index: model.inputPin(cell, input) }));
    const clock = arrivals.findIndex(({ length }) => length > 0);
    const inputs = range(arrivals.length).filter((input) => arrivals[input].length === 0);
    // The level of the clock at which the output does not depend on anything else.
    const resting = [0, -1].findIndex(
      (level) => clock >= 0 && [0, -1].includes(evaluate(logic, TRUTH_ROWS.with(clock, level)) | 0),
    );
    if (resting < 0 || inputs.length === 0) return [];
    const { captures } = clockingOf(draft, arrivals[clock], cell, resting as Edge);
    const atPulseEnd = (event: ClockEvent): ClockEvent => ({
      ...event,
      latencyNs: event.latencyNs + pulseNs(draft.clocks[event.clock], event.edge),
    });
    return [[name, { inputs, captures: draft.isHold ? captures.map(atPulseEnd) : captures }] as const];
  });
  return checks.length > 0 ? new Map(checks) : undefined;
}

function clockingOf(
  { objects, clocks, isHold }: Draft,
  arrivals: readonly ClockArrival[],
  cell: number,
  pinEdge: Edge,
): RegisterConstraints {
  const eventsOf = (side: Side): ClockEvent[] =>
    arrivals.map(({ clock, isInverted, passed }) => {
      const holders = [...passed, clocks[clock]];
      const tick = atEdge(clock, (pinEdge ^ Number(isInverted)) as Edge);
      const sourceNs = (of: Side): number => eventOf(holders, of, { ...tick, includesNetwork: true }).latencyNs;
      return {
        ...eventOf(holders, side, tick),
        spreadNs: Math.max(0, (isHold ? -1 : 1) * (sourceNs('launch') - sourceNs('capture'))),
      };
    });
  const slewsNs = (side: Side): number[] => arrivals.map(({ clock }) => clocks[clock].slewsNs[side][pinEdge] ?? 0);
  return {
    instance: objects.nameOf({ kind: 'cell', index: cell }),
    launches: eventsOf('launch'),
    captures: eventsOf('capture'),
    launchSlewNs: isHold ? (leastOf(slewsNs('launch')) ?? 0) : Math.max(0, ...slewsNs('launch')),
    captureSlewNs: isHold ? Math.max(0, ...slewsNs('capture')) : (leastOf(slewsNs('capture')) ?? 0),
  };
}

class Ports {
  private readonly draft: Draft;
  private readonly network: ClockNetwork;
  /** By the arcs for rising, then by those for falling. */
  private readonly drivers = new Map<unknown, Map<unknown, LibraryCell>>();

  constructor(draft: Draft, network: ClockNetwork) {
    this.draft = draft;
    this.network = network;
  }

  all(areInputs: boolean): Map<string, PortConstraints> {
    const { objects } = this.draft;
    const ports = range(objects.count('port')).map((index): SdcObject => ({ kind: 'port', index }));
    return new Map(
      ports.filter((port) => objects.isInput(port) === areInputs).map((port) => [objects.nameOf(port), this.of(port)]),
    );
  }

  private of(object: SdcObject): PortConstraints {
    const { draft } = this;
    const port = draft.port(object.index);
    const isInput = draft.objects.isInput(object);
    const own = isInput ? this.network.at(object) : [];
    // A clock that feeds logic is data that changes at its own edges, whatever input delay it was given with the rest.
    const ticks = own.flatMap(({ clock }) => [
      atEdge(clock, RISE, [0, -Infinity]),
      atEdge(clock, FALL, [-Infinity, 0]),
    ]);
    const delays = [...ticks, ...port.delays.filter((delay) => !own.some(({ clock }) => clock === delay.clock))];
    const events = delays.map((delay) =>
      eventOf(delay.clock === NO_CLOCK ? [] : [draft.clocks[delay.clock]], isInput ? 'launch' : 'capture', delay),
    );
    const loadOf = (edge: Edge): number => (port.pinFf?.[edge] ?? 0) + (port.wireFf?.[edge] ?? 0);
    const loadsFf: ByEdge | undefined = (port.pinFf || port.wireFf) && [loadOf(RISE), loadOf(FALL)];
    return { events, loadsFf, driver: this.driverOf(port) };
  }

  private driverOf({ drives }: PortDraft): LibraryCell | undefined {
    if (!drives[RISE] && !drives[FALL]) return undefined;
    const usual: readonly DriveArc[] = this.draft.conditions.driver?.outputs[0].arcs ?? [];
    const byFall = this.drivers.get(drives[RISE]) ?? new Map<unknown, LibraryCell>();
    const arcs = EDGES.flatMap((edge) => drives[edge] ?? usual.filter(({ outputEdge }) => outputEdge === edge));
    const driver = byFall.get(drives[FALL]) ?? driverCell('driver', arcs);
    this.drivers.set(drives[RISE], byFall.set(drives[FALL], driver));
    return driver;
  }
}
