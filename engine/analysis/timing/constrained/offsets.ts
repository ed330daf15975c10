import type { Conditions } from '../../../design/conditions.ts';
import type { Edge } from '../../../design/library-cell.ts';
import type { Model } from '../../../design/model.ts';
import { DisjointSets } from '../../../support/disjoint-sets.ts';
import { NEVER } from '../graph.ts';
import { indexOfSink, isOutputSink } from '../sinks.ts';
import { Timer } from '../timer.ts';
import type { ClassedPaths } from './classed-paths.ts';
import type { Clocking } from './sdc-objects.ts';

/** The constraints as one number at each start and one at each end. */
export interface Offsets {
  /** By net; −∞ where no timed path starts. */
  readonly startsNs: Float64Array;
  /** By sink; absent where no timed path ends. */
  readonly endsNs: ReadonlyMap<number, number>;
  readonly clocking: Clocking;
}

/** Paths of one class at their start that reach one end. */
interface Link {
  readonly origin: number;
  readonly sink: number;
  readonly offsetNs: number;
  /** The part of it that the end has whatever the path. */
  readonly ownNs: number;
}

/**
 * Splits each path's offset between its start and its end. That is exact for clocks, port delays and exceptions that
 * name only starts or only ends. Where no split is exact, it errs on the strict side.
 */
export function offsetsOf(model: Model, conditions: Conditions): Offsets {
  const timer = new Timer(model, conditions);
  const { graph, paths } = timer.inspect();
  const { classes } = paths as ClassedPaths;
  const links = linksOf(timer);
  const shiftsNs = shiftsOf(links, classes.all.length);
  const endsNs = new Map<number, number>();
  for (const { origin, sink, offsetNs } of links) {
    endsNs.set(sink, Math.max(endsNs.get(sink) ?? NEVER, offsetNs - shiftsNs[origin]));
  }
  const startsNs = new Float64Array(model.netCount).map((_, net) => {
    const isStart = (model.isInput(net) || graph.cells.isClocked(net)) && timer.arrivalNs(net) > NEVER;
    const starts = isStart ? classes.startsAt(net) : [];
    return starts.reduce((latestNs, { pathClass, ns }) => Math.max(latestNs, ns + shiftsNs[pathClass]), NEVER);
  });
  timer.dispose();
  return { startsNs, endsNs, clocking: graph.clocking as Clocking };
}

function linksOf(timer: Timer): Link[] {
  const { graph, paths } = timer.inspect();
  const classed = paths as ClassedPaths;
  const links: Link[] = [];
  for (let net = 0; net < timer.model.netCount; net++) {
    for (const sink of graph.sinksOf(net)) {
      if (!isOutputSink(sink) && graph.checkNs(net, indexOfSink(sink), 0) === NEVER) continue;
      const ownOf = (edge: Edge): number =>
        Math.max(...classed.deadlines.capturesAt(sink).map((event) => event.delaysNs[edge] - event.latencyNs));
      classed.forEachArrival(net, (pathClass, edge) => {
        const offsetNs = classed.deadlines.offsetNs(pathClass, sink, edge);
        const { origin } = classed.classes.all[pathClass];
        if (offsetNs > NEVER) links.push({ origin, sink, offsetNs, ownNs: ownOf(edge) });
      });
    }
  }
  return links;
}

/** By class: the part of its offsets that goes to its starts. Of classes that share ends, the strictest gets none. */
function shiftsOf(links: readonly Link[], classCount: number): number[] {
  const shiftsNs = new Array<number>(classCount).fill(NEVER);
  const groups = new DisjointSets(classCount);
  for (const [k, { origin, sink, offsetNs, ownNs }] of links.entries()) {
    shiftsNs[origin] = Math.max(shiftsNs[origin], offsetNs - ownNs);
    if (k > 0 && links[k - 1].sink === sink) groups.join(links[k - 1].origin, origin);
  }
  const strictestNs = [...shiftsNs];
  for (const [origin, ns] of shiftsNs.entries())
    strictestNs[groups.rootOf(origin)] = Math.max(strictestNs[groups.rootOf(origin)], ns);
  return shiftsNs.map((ns, origin) => (ns === NEVER ? NEVER : ns - strictestNs[groups.rootOf(origin)]));
}
