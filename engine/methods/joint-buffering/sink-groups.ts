import type { Edge, LibraryCell } from '../../design/library-cell.ts';
import { arcKeyOf, EDGES } from '../../design/library-cell.ts';
import { NONE } from '../../design/model.ts';
import type { Sinks } from '../../optimise/sizing/buffer-edits.ts';
import { endingAt } from '../../optimise/sizing/endings.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { SIZING_DELAY_PER_SLEW } from '../../optimise/sizing/snap/pin-table.ts';
import type { Prices } from '../../optimise/sizing/snap/prices.ts';

/** What a driver needs to know of some sinks. The arrays are by edge. */
export interface SinkLoad {
  readonly loadFf: number;
  /** The cost of 1 ns at these sinks. */
  readonly prices: readonly number[];
  /** The longest path on from these sinks, without the part that their input's slew causes. */
  readonly downstreamDelaysNs: readonly number[];
}

/** Sinks that stay together: one pin of a gate, or all the outputs and register pins of a net. */
export interface SinkGroup extends SinkLoad, Sinks {
  readonly net: number;
  readonly isEnd: boolean;
}

export const NO_SINKS: SinkLoad = { loadFf: 0, prices: [0, 0], downstreamDelaysNs: [-Infinity, -Infinity] };

export function mergeSinks(first: SinkLoad, second: SinkLoad): SinkLoad {
  return {
    loadFf: first.loadFf + second.loadFf,
    prices: EDGES.map((edge) => first.prices[edge] + second.prices[edge]),
    downstreamDelaysNs: EDGES.map((edge) => Math.max(first.downstreamDelaysNs[edge], second.downstreamDelaysNs[edge])),
  };
}

export function sinkGroupsOf(net: number, { model, timer }: Sizing, prices: Prices): SinkGroup[] {
  const masterAt = (pin: number): LibraryCell => model.libraryCell(model.pinCell(pin)) as LibraryCell;
  const pinFf = (pin: number): number => masterAt(pin).inputs[model.pinIndex(pin)].capacitanceFf;
  const slewPartNs = (edge: Edge): number => SIZING_DELAY_PER_SLEW * timer.slewNs(net, edge);
  const pins = model.sinks(net);
  const groups = pins
    .filter((pin) => !masterAt(pin).storage)
    .map((pin): SinkGroup => {
      const group = {
        net,
        isEnd: false,
        pins: [pin],
        outputs: false,
        loadFf: pinFf(pin),
        prices: [0, 0],
        downstreamDelaysNs: [-Infinity, -Infinity],
      };
      for (const output of masterAt(pin).outputs.keys()) {
        const next = model.outputNet(model.pinCell(pin), output);
        const arcs = next === NONE ? [] : timer.arcsInto(next).filter(({ input }) => input === model.pinIndex(pin));
        for (const key of new Set(arcs.map(arcKeyOf)))
          group.prices[(key >> 1) & 1] += prices.arcs[prices.weights.slotOf(next) + key];
        for (const arc of arcs) {
          const downstreamDelayNs =
            timer.arcDelayNs(next, arc) + timer.downstreamDelayNs(next, arc.outputEdge) - slewPartNs(arc.inputEdge);
          group.downstreamDelaysNs[arc.inputEdge] = Math.max(
            group.downstreamDelaysNs[arc.inputEdge],
            downstreamDelayNs,
          );
        }
      }
      return group;
    });
  const registerPins = pins.filter((pin) => masterAt(pin).storage);
  if (registerPins.length + model.outputPortCount(net) === 0) return groups;
  const ends: SinkGroup = {
    net,
    isEnd: true,
    pins: registerPins,
    outputs: true,
    loadFf: registerPins.reduce((total, pin) => total + pinFf(pin), timer.boundary.portsFf(net)),
    prices: EDGES.map((edge) => prices.weights.ends[2 * net + edge]),
    downstreamDelaysNs: EDGES.map(
      (edge) => (endingAt(timer, net, edge, timer.slewNs(net, edge))?.ns ?? -Infinity) - slewPartNs(edge),
    ),
  };
  return [...groups, ends];
}
