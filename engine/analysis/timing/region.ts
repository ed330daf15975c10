import type { Conditions } from '../../design/conditions.ts';
import {
  type ByEdge,
  type ClockEvent,
  type Constraints,
  NO_CONSTRAINTS,
  type PortConstraints,
  registerName,
} from '../../design/constraints.ts';
import { EDGES, type Edge, FALL, RISE } from '../../design/library-cell.ts';
import { holdsState } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Region } from '../../design/region.ts';
import { lookUp } from '../../library/table.ts';
import { ClassedPaths } from './constrained/classed-paths.ts';
import { arcAtSlew, type DriveArc, driverCell, preloaded } from './drives.ts';
import { NEVER } from './graph.ts';
import { sinkOfPin } from './sinks.ts';
import { Timer } from './timer.ts';

/** The paths of one launching edge at one net. The arrays are by the net's edge. */
interface Passage {
  readonly launch: Pick<ClockEvent, 'clock' | 'edge'>;
  readonly arrivalsNs: [number, number];
  readonly pathsNs: [number, number];
}

const AT_ZERO: ClockEvent = { clock: 0, edge: RISE, latencyNs: 0, delaysNs: [0, 0], uncertaintyNs: 0 };

/**
 * The conditions under which a region is timed as it is within the whole: each stub has the drive, load, arrival and
 * tail of its net. Without constraints on the whole, the region's period is the whole's delay.
 */
export function conditionsOfRegion(whole: Timer, { model, inputNets, outputNets }: Region): Conditions {
  const given = whole.conditions.constraints;
  const base = given?.periodNs === undefined ? oneClock(model, whole.delayNs() || 1, given) : given;
  const bare = { ...whole.conditions, driver: undefined, loadFf: 0 };
  const inside = new Timer(model, { ...bare, constraints: { ...base, inputs: new Map(), outputs: new Map() } });
  const outsideFf = (net: number, stub: number, edge: Edge): number =>
    stub === NONE ? 0 : Math.max(0, whole.loadFf(net, edge) - inside.loadFf(stub, edge));
  const inputs = model.entity.inputNames.map((name, bit): [string, PortConstraints] => {
    const net = inputNets[bit];
    const arcs = drivingArcs(whole, net).map(({ outputEdge, delayNs, slewNs }) => {
      const addedFf = outsideFf(net, bit, outputEdge);
      return { outputEdge, delayNs: preloaded(delayNs, addedFf), slewNs: preloaded(slewNs, addedFf) };
    });
    const drivesNs = EDGES.map((edge) => driveNs(arcs, edge, inside.loadFf(bit, edge)));
    const events = passagesAt(whole, net).map(({ launch, arrivalsNs }) =>
      eventOf(launch, (edge) => arrivalsNs[edge] - drivesNs[edge]),
    );
    return [name, { events, driver: arcs.length > 0 ? driverCell(`driver of ${name}`, arcs) : undefined }];
  });
  const loaded = new Set(model.inputs);
  const outputs = model.entity.outputNames.map((name, bit): [string, PortConstraints] => {
    const [net, stub] = [outputNets[bit], model.outputs[bit]];
    const loadsFf: ByEdge = loaded.has(stub) ? [0, 0] : [outsideFf(net, stub, RISE), outsideFf(net, stub, FALL)];
    loaded.add(stub);
    const events = passagesAt(whole, net).map(({ launch, arrivalsNs, pathsNs }) =>
      eventOf(launch, (edge) => (pathsNs[edge] > NEVER ? pathsNs[edge] - arrivalsNs[edge] : NEVER)),
    );
    return [name, { events, loadsFf, isStub: true }];
  });
  inside.dispose();
  return { ...bare, constraints: { ...base, inputs: new Map(inputs), outputs: new Map(outputs) } };
}

function oneClock(model: Model, periodNs: number, others: Constraints = NO_CONSTRAINTS): Constraints {
  const clocking = { launches: [AT_ZERO], captures: [AT_ZERO], launchSlewNs: 0, captureSlewNs: 0 };
  const registers = model.cells().filter((cell) => holdsState(model.master(cell)));
  return {
    ...others,
    periodNs,
    clocks: [{ name: 'clock', periodNs, edgesNs: [0, periodNs / 2] }],
    registers: new Map(registers.map((cell) => [registerName(model, cell), clocking])),
    exceptions: [],
  };
}

function eventOf({ clock, edge }: Passage['launch'], delayOf: (edge: Edge) => number): ClockEvent {
  return { ...AT_ZERO, clock, edge, delaysNs: [delayOf(RISE), delayOf(FALL)] };
}

/** The arcs into a net, each at the slew that it now has. */
function drivingArcs(timer: Timer, net: number): readonly DriveArc[] {
  const { model } = timer;
  if (model.isInput(net)) return timer.boundary.inputDriver(net)?.outputs[0].arcs ?? [];
  const { graph } = timer.inspect();
  const cell = model.driverCell(net);
  return timer.arcsInto(net).map((arc) => {
    if (graph.cells.isClocked(net)) return arcAtSlew(arc, graph.clocking?.of(cell).launchSlewNs ?? 0);
    const pin = model.inputPin(cell, arc.input);
    const source = model.pinNet(pin);
    return arcAtSlew(arc, source === NONE ? 0 : graph.sinkSlewNs(source, sinkOfPin(pin), arc.inputEdge));
  });
}

/** What the timer will add to a stub's start. */
function driveNs(arcs: readonly DriveArc[], edge: Edge, loadFf: number): number {
  return arcs
    .filter(({ outputEdge }) => outputEdge === edge)
    .reduce((most, { delayNs }) => Math.max(most, lookUp(delayNs, 0, loadFf) - lookUp(delayNs, 0, 0)), 0);
}

function passagesAt(timer: Timer, net: number): Passage[] {
  const downstreamDelaysNs = EDGES.map((edge) => timer.downstreamDelayNs(net, edge));
  const { paths } = timer.inspect();
  if (!(paths instanceof ClassedPaths)) {
    const [riseNs, fallNs] = EDGES.map((edge) => timer.arrivalNs(net, edge));
    return [
      {
        launch: AT_ZERO,
        arrivalsNs: [riseNs, fallNs],
        pathsNs: [riseNs + downstreamDelaysNs[RISE], fallNs + downstreamDelaysNs[FALL]],
      },
    ];
  }
  const passages = new Map<number, Passage>();
  paths.forEachArrival(net, (pathClass, edge, arrivalNs, downstreamDelayNs) => {
    const launch = paths.classes.all[pathClass];
    const key = 2 * launch.clock + launch.edge;
    const passage: Passage = passages.get(key) ?? { launch, arrivalsNs: [NEVER, NEVER], pathsNs: [NEVER, NEVER] };
    passage.arrivalsNs[edge] = Math.max(passage.arrivalsNs[edge], arrivalNs);
    passage.pathsNs[edge] = Math.max(passage.pathsNs[edge], arrivalNs + downstreamDelayNs);
    passages.set(key, passage);
  });
  return [...passages.values()];
}
