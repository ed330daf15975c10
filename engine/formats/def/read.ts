import { boxAround, cornersOf } from '../../design/boxes.ts';
import type { Box } from '../../design/kd-tree.ts';
import type { Model } from '../../design/model.ts';
import { type Orientation, Placement, type Point } from '../../design/placement.ts';
import { onGrid, type Technology } from '../../design/technology.ts';
import { quoted, type ReadOptions, Source } from '../../reading/source.ts';
import { readText } from '../../reading/text.ts';
import { LIMITS } from '../../support/limits.ts';
import { Words } from '../lef/words.ts';
import { netlistNames, plainName } from '../verilog/names.ts';
import { type Component, type DefContents, portBitsOf, readStatements } from './statements.ts';

/** A cell on its side keeps its box, but its pins are taken to lie as in the upright cell that is most like it. */
const UPRIGHT: Readonly<Record<string, Orientation>> = { W: 'N', E: 'S', FW: 'FN', FE: 'FS' };

type DefOptions = Pick<ReadOptions, 'onNote'>;

/** The placement that a DEF file gives `model`. Its wires are skipped, and so are cells without signal pins. */
export function readDef(path: string, model: Model, technology: Technology, options: DefOptions = {}): Placement {
  return parseDef(readText(path), path, model, technology, options);
}

export function parseDef(
  text: string,
  file: string,
  model: Model,
  technology: Technology,
  options: DefOptions = {},
): Placement {
  const source = new Source(file, options);
  const contents = readStatements(new Words(text, source));
  const { unitsPerUm } = contents;
  if (unitsPerUm === undefined) throw source.error('there is no UNITS DISTANCE MICRONS statement', 0);
  const inUm = ({ x, y }: Point): Point => ({ x: x / unitsPerUm, y: y / unitsPerUm });
  const snapped = (lengthUm: number): number => onGrid(lengthUm, { unitsPerUm: unitsPerUm * technology.unitsPerUm });
  const boxAt = (corner: Point, widthUm: number, heightUm: number): Box => {
    const { x, y } = inUm(corner);
    return { left: x, bottom: y, right: snapped(x + widthUm), top: snapped(y + heightUm) };
  };
  const boxOf = ({ macro, location }: Component): Box | undefined => {
    const { widthUm, heightUm } = technology.macros.get(macro) ?? {};
    if (!location || !widthUm || !heightUm) return undefined;
    return location.orientation in UPRIGHT ? boxAt(location, heightUm, widthUm) : boxAt(location, widthUm, heightUm);
  };
  const { site } = technology;
  const ownRows = contents.rows.filter((row) => row.site === site.name);
  const rowBoxes = (ownRows.length > 0 ? ownRows : contents.rows).map(({ across, up, step, ...corner }) => {
    const { x, y } = step ? inUm(step) : { x: site.widthUm, y: site.heightUm };
    return boxAt(corner, (across - 1) * x + site.widthUm, (up - 1) * y + site.heightUm);
  });

  const names = netlistNames(model);
  const cells = matchCells(contents, model, technology, names.cells, source);
  const ports = matchPorts(contents, portBitsOf(model, names).map(plainName), source).map(inUm);
  // qflow writes no rows, and fills its core to the brim.
  const filled = rowBoxes.length > 0 ? rowBoxes : contents.components.flatMap((component) => boxOf(component) ?? []);
  if (!contents.die) throw source.error('there is no DIEAREA', 0);
  const die = boxAround(cornersOf(contents.die).map(inUm));
  const core = filled.length > 0 ? boxAround(filled.flatMap(cornersOf)) : die;
  if (
    ![die, core]
      .flatMap(cornersOf)
      .concat(ports)
      .every(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) <= LIMITS.layoutUm)
  ) {
    throw source.error(`the layout reaches past the limit of ${LIMITS.layoutUm} µm from the origin`, 0);
  }
  const placement = new Placement({
    die,
    core,
    rowCount: Math.max(1, Math.round((core.top - core.bottom) / site.heightUm)),
    inputs: ports.slice(0, model.inputs.length),
    outputs: ports.slice(model.inputs.length),
  });
  for (const [cell, component] of cells) {
    const [box, orientation] = [boxOf(component), component.location?.orientation as string];
    if (box) placement.place(cell, box, UPRIGHT[orientation] ?? orientation);
  }
  for (const [net, name] of names.nets.entries()) {
    if (name && contents.spacedRules.has(contents.rules.get(plainName(name)) as string))
      placement.widelySpaced.add(net);
  }
  return placement;
}

function matchCells(
  { components }: DefContents,
  model: Model,
  { macros }: Technology,
  cellNames: readonly (string | undefined)[],
  source: Source,
): Map<number, Component> {
  const byName = new Map(
    model.cells().flatMap((cell) => (model.libraryCell(cell) ? [[cellNames[cell], cell] as const] : [])),
  );
  const matched = new Map<number, Component>();
  for (const component of components) {
    const { name, macro, line } = component;
    const cell = byName.get(name);
    const pinCount = macros.get(macro)?.pins.size;
    if (cell === undefined) {
      // An antenna diode has one pin, and does nothing to the logic.
      if ((pinCount ?? 0) > 1) throw source.error(`component ${quoted(name)} is not in the netlist`, line);
      source.note(`components of ${quoted(macro)}, which are not in the netlist, are left out`, line);
      continue;
    }
    const master = model.libraryCell(cell)?.name;
    if (matched.has(cell)) throw source.error(`component ${quoted(name)} stands twice`, line);
    if (macro !== master)
      throw source.error(`component ${quoted(name)} is a ${quoted(macro)}, but a ${master} in the netlist`, line);
    if (pinCount === undefined)
      throw source.error(`the technology has no macro ${master}: is a LEF file missing?`, line);
    matched.set(cell, component);
  }
  return matched;
}

function matchPorts({ pins }: DefContents, portNames: readonly string[], source: Source): Point[] {
  const byName = new Map(pins.toReversed().map((pin) => [pin.name, pin]));
  return portNames.map((name) => {
    const pin = byName.get(name);
    if (!pin?.location)
      throw source.error(`port ${quoted(name)} ${pin ? 'is not placed' : 'is not among the PINS'}`, pin?.line ?? 0);
    return pin.location;
  });
}
