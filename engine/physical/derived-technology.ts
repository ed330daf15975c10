import type { CellLibrary, LibraryCell } from '../design/library-cell.ts';
import { type Macro, onGrid, type RoutingLayer, type Technology } from '../design/technology.ts';
import { lookUp } from '../library/table.ts';
import { leastBy, range } from '../support/arrays.ts';
import { mean, median } from '../support/statistics.ts';

// The proportions lie between those of sky130hd, osu018 and ASAP7.
const INVERTER_HEIGHT_TO_WIDTH = 2;
const TRACKS_IN_A_ROW = 8;
/** A wire as long as a row is high, against the input and the drive of the least inverter. */
const WIRE_TO_INPUT_CAPACITANCE = 0.15;
const WIRE_TO_DRIVE_RESISTANCE = 1e-3;
/** Each layer's pitch, against the finest. */
const PITCHES = [1, 1, 1, 1, 2, 2];
const RAIL_SHARE = 0.25;
const SITES_IN_AN_INVERTER = [3, 4, 5, 6, 7, 8];
const GRID = { unitsPerUm: 1000 };

/** A technology in proportion to the library's least inverter. The library's unit of area is taken to be 1 µm². */
export function deriveTechnology(library: CellLibrary): Technology {
  const cells = [...library.cells.values()];
  const timed = cells.filter((cell) => cell.area > 0 && cell.outputs[0]?.arcs.length > 0);
  const reference = leastBy(timed, (cell) => cell.area * cell.inputs.length) ?? cells[0];
  const unitUm2 = Math.max(reference.area || 1, 1e-3);
  const pitchUm = evenOnGrid(Math.sqrt(INVERTER_HEIGHT_TO_WIDTH * unitUm2) / TRACKS_IN_A_ROW);
  const heightUm = onGrid(TRACKS_IN_A_ROW * pitchUm, GRID);
  const siteUm2 = unitUm2 / sitesInInverter(cells, unitUm2);
  const site = { name: 'core', widthUm: onGrid(siteUm2 / heightUm, GRID), heightUm };
  const inputFf = reference.inputs[0]?.capacitanceFf || median(cells.map((cell) => cell.inputs[0]?.capacitanceFf ?? 0));
  const kohmPerUm = (WIRE_TO_DRIVE_RESISTANCE * driveKohm(reference)) / heightUm;
  const layers = PITCHES.map(
    (scale, level): RoutingLayer => ({
      name: `metal${level + 1}`,
      direction: level % 2 === 0 ? 'horizontal' : 'vertical',
      pitchUm: scale * pitchUm,
      offsetUm: (scale * pitchUm) / 2,
      widthUm: (scale * pitchUm) / 2,
      kohmPerUm: kohmPerUm / scale ** 2,
      ffPerUm: (WIRE_TO_INPUT_CAPACITANCE * inputFf) / heightUm,
      viaKohm: kohmPerUm * heightUm,
      blockedShare: level === 0 ? RAIL_SHARE : 0,
    }),
  );
  const macroOf = ({ area, inputs, outputs }: LibraryCell): Macro => {
    const pins = [...inputs, ...outputs];
    const widthUm = onGrid(Math.max(1, area > 0 ? Math.round(area / siteUm2) : pins.length) * site.widthUm, GRID);
    const points = range(pins.length).map((k) => ({ x: (widthUm * (k + 0.5)) / pins.length, y: heightUm / 2 }));
    return { widthUm, heightUm, pins: new Map(pins.map(({ name }, k) => [name, points[k]])) };
  };
  return {
    ...GRID,
    site,
    layers,
    localLayers: [],
    macros: new Map(cells.map((cell) => [cell.name, macroOf(cell)])),
    power: { pins: ['VDD'], rail: { layer: layers[0].name, widthUm: pitchUm, edge: 'top' } },
    ground: { pins: ['VSS'], rail: { layer: layers[0].name, widthUm: pitchUm, edge: 'bottom' } },
  };
}

/** So that half of it is on the grid too. */
function evenOnGrid(lengthUm: number): number {
  return 2 * onGrid(lengthUm / 2, GRID);
}

/** Real areas are whole numbers of sites, so the count that fits them best is most likely the true one. */
function sitesInInverter(cells: readonly LibraryCell[], unitUm2: number): number {
  const misfit = (sites: number): number =>
    mean(cells.map(({ area }) => Math.abs(area / unitUm2 - Math.round((area / unitUm2) * sites) / sites)));
  return leastBy(SITES_IN_AN_INVERTER, (sites) => misfit(sites) + sites * 1e-4) as number;
}

function driveKohm({ inputs, outputs }: LibraryCell): number {
  const loadFf = 4 * (inputs[0]?.capacitanceFf || 1);
  const slopes = (outputs[0]?.arcs ?? []).map(({ delayNs }) => {
    const [slewNs] = delayNs.slewsNs;
    return (1000 * (lookUp(delayNs, slewNs, 2 * loadFf) - lookUp(delayNs, slewNs, loadFf))) / loadFf;
  });
  return slopes.length > 0 ? Math.max(0, mean(slopes)) : 0;
}
