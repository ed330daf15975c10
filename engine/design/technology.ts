import type { Box } from './kd-tree.ts';
import type { Point } from './placement.ts';

export interface RoutingLayer {
  readonly name: string;
  readonly direction: 'horizontal' | 'vertical';
  readonly pitchUm: number;
  /** Of the first track, from the core's lower left corner. */
  readonly offsetUm: number;
  readonly widthUm: number;
  readonly kohmPerUm: number;
  /** At the least spacing. */
  readonly ffPerUm: number;
  /** Of one cut down to the layer below, or to the pins. */
  readonly viaKohm: number;
  /** The share of the tracks over a typical cell that its own pins, rails and wiring take. */
  readonly blockedShare: number;
}

/** The outline of a library cell. */
export interface Macro {
  readonly widthUm: number;
  readonly heightUm: number;
  /** The middle of each signal pin, from the lower left corner of the upright cell. */
  readonly pins: ReadonlyMap<string, Point>;
}

/** Power or ground. */
export interface Supply {
  /** The cells' pins on it. The first names the net. */
  readonly pins: readonly string[];
  /** The strip that runs along one edge of every upright cell. */
  readonly rail?: { readonly layer: string; readonly widthUm: number; readonly edge: 'top' | 'bottom' };
}

/** What placement and routing know of a process. */
export interface Technology {
  /** Every coordinate of a layout is a whole number of these. */
  readonly unitsPerUm: number;
  readonly site: { readonly name: string; readonly widthUm: number; readonly heightUm: number };
  /** From the bottom up; only those that signals may use. There is at least one of each direction. */
  readonly layers: readonly RoutingLayer[];
  /** Below `layers`: local interconnect, too resistive for wires between cells. */
  readonly localLayers: readonly RoutingLayer[];
  /** By the name of the library cell. */
  readonly macros: ReadonlyMap<string, Macro>;
  readonly power: Supply;
  readonly ground: Supply;
}

export function onGrid(lengthUm: number, { unitsPerUm }: Pick<Technology, 'unitsPerUm'>): number {
  return Math.round(lengthUm * unitsPerUm) / unitsPerUm;
}

/** Ports use the lowest layer of their direction that the cells leave mostly free, the rails' layer apart. */
export function portLayer({ layers, power }: Technology, direction: RoutingLayer['direction']): RoutingLayer {
  const along = layers.filter((layer) => layer.direction === direction);
  return along.find((layer) => layer.blockedShare < 0.5 && layer.name !== power.rail?.layer) ?? along[along.length - 1];
}

/** The tracks of a layer that lie wholly on the die: their y if the layer is horizontal, else their x. */
export function tracksOf(
  layer: RoutingLayer,
  { die, core }: { readonly die: Box; readonly core: Box },
): { firstUm: number; count: number } {
  const [low, high, anchor] =
    layer.direction === 'horizontal' ? [die.bottom, die.top, core.bottom] : [die.left, die.right, core.left];
  const origin = anchor + layer.offsetUm;
  const first = Math.ceil((low + layer.widthUm / 2 - origin) / layer.pitchUm - 1e-9);
  const last = Math.floor((high - layer.widthUm / 2 - origin) / layer.pitchUm + 1e-9);
  return { firstUm: origin + first * layer.pitchUm, count: Math.max(0, last - first + 1) };
}
