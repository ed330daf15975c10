import { boxAround, cornersOf, middleOf } from '../../design/boxes.ts';
import type { Point } from '../../design/placement.ts';
import type { Macro, RoutingLayer, Supply, Technology } from '../../design/technology.ts';
import { leastBy } from '../../support/arrays.ts';
import { InputError } from '../../support/errors.ts';
import { mean, sum } from '../../support/statistics.ts';
import type { LefLayer } from './layer.ts';
import type { LefMacro, LefPin, Shape } from './macro.ts';

type Site = Technology['site'];

/** What all the files hold together. */
export interface LefContents {
  readonly unitsPerUm: number[];
  readonly layers: Map<string, LefLayer>;
  /** Of class CORE. */
  readonly sites: Map<string, Site>;
  readonly macros: Map<string, LefMacro>;
}

const USUAL_UNITS_PER_UM = 1000;
/** A bottom layer with this many times the resistance of the next is local interconnect, like sky130's li1. */
const LOCAL_RESISTANCE_RATIO = 10;
const TOLERANCE_UM = 1e-6;

/** Chooses the site, the signal layers and the supplies. `files` names the files in an error. */
export function assemble(contents: LefContents, files: string): Technology {
  const refuse = (cause: string): InputError => new InputError(cause, { file: files });
  if (contents.layers.size === 0) throw refuse('there is no routing LAYER: give the technology LEF as well');
  if (contents.macros.size === 0) throw refuse("there is no MACRO: give the cells' LEF as well");
  const named = [...contents.macros].sort(([a], [b]) => (a < b ? -1 : 1));
  const site = mostUsedSite(contents);
  if (!site) throw refuse('there is no SITE of class CORE, so the height of a row is unknown');
  const cells = named.map(([, macro]) => macro).filter((macro) => isNear(macro.heightUm, site.heightUm));
  if (cells.length === 0) throw refuse(`no MACRO is as high as site ${site.name}`);

  const all = [...contents.layers.values()].map((layer) => ({ ...layer, blockedShare: blockedShare(layer, cells) }));
  const localCount = all.length > 2 && all[0].kohmPerUm > LOCAL_RESISTANCE_RATIO * all[1].kohmPerUm ? 1 : 0;
  const layers: RoutingLayer[] = all.slice(localCount);
  for (const direction of ['horizontal', 'vertical']) {
    if (!layers.some((layer) => layer.direction === direction)) throw refuse(`there is no ${direction} routing LAYER`);
  }
  const unitsPerUm = leastBy(contents.unitsPerUm, (units) => -units) ?? USUAL_UNITS_PER_UM;
  const finest = leastBy([site.widthUm, site.heightUm, ...all.map((layer) => layer.widthUm)], (length) => length) ?? 0;
  if (finest * unitsPerUm < 1) throw refuse(`a site or wire of ${finest} µm is less than one database unit`);
  return {
    unitsPerUm,
    site,
    layers,
    localLayers: all.slice(0, localCount),
    macros: new Map(named.map(([name, macro]) => [name, outlineOf(macro)])),
    power: supplyOf(cells, 'POWER', contents.layers) ?? { pins: ['VDD'] },
    ground: supplyOf(cells, 'GROUND', contents.layers) ?? { pins: ['VSS'] },
  };
}

function isNear(aUm: number, bUm: number): boolean {
  return Math.abs(aUm - bUm) < TOLERANCE_UM;
}

function mostUsedSite({ sites, macros }: LefContents): Site | undefined {
  const uses = new Map<string | number, number>();
  for (const macro of macros.values()) {
    const key = macro.site !== undefined && sites.has(macro.site) ? macro.site : macro.heightUm;
    uses.set(key, (uses.get(key) ?? 0) + 1);
  }
  const sorted = [...sites.values()].sort((a, b) => a.heightUm - b.heightUm || (a.name < b.name ? -1 : 1));
  return leastBy(sorted, (site) => -(uses.get(site.name) ?? 0) - (uses.get(site.heightUm) ?? 0));
}

function outlineOf({ widthUm, heightUm, pins }: LefMacro): Macro {
  const pointOf = ({ shapes }: LefPin): Point =>
    shapes.length > 0 ? middleOf(boxAround(shapes.flatMap(cornersOf))) : { x: widthUm / 2, y: heightUm / 2 };
  const signals = pins.filter(({ use }) => use !== 'POWER' && use !== 'GROUND');
  return { widthUm, heightUm, pins: new Map(signals.map((pin) => [pin.name, pointOf(pin)])) };
}

/** How much of a cell, seen along the layer's tracks, lies behind its shapes and the space round them. */
function blockedShare(layer: LefLayer, cells: readonly LefMacro[]): number {
  const isHorizontal = layer.direction === 'horizontal';
  const halo = (layer.pitchUm - layer.widthUm) / 2;
  const shareOf = ({ pins, obstructions, widthUm, heightUm }: LefMacro): number => {
    const extent = isHorizontal ? heightUm : widthUm;
    const spans = [...pins.flatMap((pin) => pin.shapes), ...obstructions]
      .filter((shape) => shape.layer === layer.name)
      .map((shape) => (isHorizontal ? [shape.bottom, shape.top] : [shape.left, shape.right]))
      .sort((a, b) => a[0] - b[0]);
    let reached = 0;
    const covered = spans.map(([low, high]) => {
      const from = Math.max(reached, low - halo);
      reached = Math.max(reached, Math.min(extent, high + halo));
      return Math.max(0, reached - from);
    });
    return Math.min(1, sum(covered) / extent);
  };
  return mean(cells.map(shareOf));
}

/** The pins of one use that most cells have, the rail's first. */
function supplyOf(cells: readonly LefMacro[], use: string, layers: LefContents['layers']): Supply | undefined {
  const found = new Map<string, { count: number; rail: Supply['rail'] }>();
  for (const cell of cells) {
    for (const pin of cell.pins.filter((other) => other.use === use)) {
      const { count = 0, rail = railOf(cell, pin.shapes, layers) } = found.get(pin.name) ?? {};
      found.set(pin.name, { count: count + 1, rail });
    }
  }
  const common = [...found]
    .filter(([, { count }]) => 2 * count > cells.length)
    .sort(([, a], [, b]) => Number(!a.rail) - Number(!b.rail));
  return common.length > 0 ? { pins: common.map(([name]) => name), rail: common[0][1].rail } : undefined;
}

function railOf(cell: LefMacro, shapes: readonly Shape[], layers: LefContents['layers']): Supply['rail'] {
  for (const { layer, left, bottom, right, top } of shapes) {
    if (layers.get(layer)?.direction !== 'horizontal') continue;
    if (left > TOLERANCE_UM || right < cell.widthUm - TOLERANCE_UM) continue;
    if (isNear(bottom + top, 0)) return { layer, widthUm: top - bottom, edge: 'bottom' };
    if (isNear(bottom + top, 2 * cell.heightUm)) return { layer, widthUm: top - bottom, edge: 'top' };
  }
  return undefined;
}
