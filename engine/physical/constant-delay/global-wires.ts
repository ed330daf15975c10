import type { LibraryCell } from '../../design/library-cell.ts';
import { clockNetsOf } from '../../design/mapped.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Point } from '../../design/placement.ts';
import { bound } from '../../design/primitives.ts';
import { NS_PER_KOHM_FF, type Tap, type Wire } from '../../design/wire.ts';
import { stageNs } from '../../mapping/gate-costs.ts';
import { nsPerFfOf } from '../../optimise/sizing/ladder.ts';
import { leastBy } from '../../support/arrays.ts';
import { mean } from '../../support/statistics.ts';
import type { Scalings } from './scaling.ts';

/** The share of an RC product that passes before a signal is halfway. */
const HALFWAY = Math.LN2;
/** A repeater of twice the area must be about 7% faster. */
const AREA_EXPONENT = 0.1;

interface Segmenting {
  /** A buffer, or two inverters. */
  readonly repeater: readonly LibraryCell[];
  readonly segmentUm: number;
  readonly nsPerUm: number;
}

type Sink = Omit<Tap, 'node'>;

/**
 * Otten's wire planning (section V). A wire is global if repeaters make it faster. Its delay then grows only in step with
 * its length, and is set aside before the gates get theirs.
 */
export class GlobalWires {
  /** Infinity where wires have no resistance, and with a generator, where the papers neglect it. */
  readonly segmentUm: number;
  private readonly best: Segmenting;
  private readonly nsPerUmFf: number;

  constructor({ catalog, efforts, source }: Scalings, { ffPerUm, kohmPerUm }: { ffPerUm: number; kohmPerUm: number }) {
    this.nsPerUmFf = HALFWAY * NS_PER_KOHM_FF * kohmPerUm;
    const options = (catalog.buffer ?? catalog.inverter).cells.map((cell): Segmenting => {
      const repeater = catalog.buffer ? [cell] : [cell, cell];
      const inputFf = cell.inputs[0].capacitanceFf;
      const fixedNs = repeater.length * mean(cell.outputs[0].arcs.map((arc) => stageNs(arc, efforts.slewNs, inputFf)));
      // A segment takes fixed + linear × l + square × l², which is least for each µm where its first and last term are equal.
      const squareNs = (this.nsPerUmFf * ffPerUm) / 2;
      const linearNs = nsPerFfOf(cell) * ffPerUm + this.nsPerUmFf * inputFf;
      return {
        repeater,
        segmentUm: Math.sqrt(fixedNs / squareNs),
        nsPerUm: linearNs + 2 * Math.sqrt(fixedNs * squareNs),
      };
    });
    this.best = leastBy(options, ({ nsPerUm, repeater }) => nsPerUm * repeater[0].area ** AREA_EXPONENT) as Segmenting;
    this.segmentUm = source === 'library' && this.best.segmentUm > 0 ? this.best.segmentUm : Infinity;
  }

  /** For a net whose furthest sink is so far away: its delay, and the share of its wire that the driver still sees. */
  budgetFor(reachUm: number, loadFf: number): { delayNs: number; loadShare: number } {
    const directUm = Math.min(reachUm, this.segmentUm);
    const directNs = (this.nsPerUmFf * directUm * loadFf) / 2;
    if (reachUm === directUm) return { delayNs: directNs, loadShare: 1 };
    return { delayNs: directNs + (reachUm - directUm) * this.best.nsPerUm, loadShare: directUm / reachUm };
  }

  /** Cuts the routed wires that are global into segments. Returns where the new cells belong. */
  insertRepeaters(model: Model): Map<number, Point> {
    const places = new Map<number, Point>();
    for (const [net, isClock] of clockNetsOf(model).entries()) {
      const wire = model.wire(net);
      if (wire?.pointsUm && !isClock) this.segment(model, net, wire, places);
    }
    return places;
  }

  /** From the sinks towards the driver, a repeater goes wherever one more step would make a segment too long. */
  private segment(model: Model, net: number, wire: Wire, places: Map<number, Point>): void {
    const { parents, taps, pointsUm = new Float64Array(0) } = wire;
    const reachesUm = new Float64Array(parents.length);
    const pointOf = (node: number): Point => ({ x: pointsUm[2 * node], y: pointsUm[2 * node + 1] });
    const behind = Array.from(parents, (): Sink[] => []);
    for (const tap of taps) behind[tap.node].push(tap);
    for (let node = parents.length - 1; node > 0; node--) {
      const parent = parents[node];
      const [from, to] = [pointOf(node), pointOf(parent)];
      const lengthUm = Math.abs(from.x - to.x) + Math.abs(from.y - to.y);
      let startUm = -reachesUm[node];
      while (startUm + this.segmentUm < lengthUm) {
        startUm += this.segmentUm;
        const share = startUm / lengthUm;
        const first = this.addRepeater(model, net, behind[node]);
        for (let cell = first; cell < model.cellCount; cell++) {
          places.set(cell, { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
        }
        behind[node] = [{ cell: first, index: 0 }];
      }
      reachesUm[parent] = Math.max(reachesUm[parent], lengthUm - startUm);
      // The shorter list joins the longer, so that a net of very many sinks takes no more than n log n.
      const [shorter, longer] = [behind[node], behind[parent]].sort((a, b) => a.length - b.length);
      for (const sink of shorter) longer.push(sink);
      behind[parent] = longer;
    }
  }

  /** Returns its first cell. */
  private addRepeater(model: Model, net: number, sinks: readonly Sink[]): number {
    const first = model.cellCount;
    const driven = this.best.repeater.reduce((source, cell) => model.addGate(bound(cell), [source]), net);
    for (const { cell, index } of sinks) {
      if (cell === NONE) model.setOutput(index, driven);
      else model.connect(model.inputPin(cell, index), driven);
    }
    return first;
  }
}
