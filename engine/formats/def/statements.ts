import { boxAround } from '../../design/boxes.ts';
import type { Box } from '../../design/kd-tree.ts';
import type { Model } from '../../design/model.ts';
import type { Point } from '../../design/placement.ts';
import { quoted } from '../../reading/source.ts';
import { unescapedName, type Words } from '../lef/words.ts';
import type { NetlistNames, NetName } from '../verilog/names.ts';

const DEF_ORIENTATIONS = ['N', 'S', 'FN', 'FS', 'W', 'E', 'FW', 'FE'] as const;

export interface Location extends Point {
  readonly orientation: (typeof DEF_ORIENTATIONS)[number];
}

export interface Row extends Location {
  readonly site: string;
  readonly across: number;
  readonly up: number;
  readonly step: Point | undefined;
}

export interface Component {
  readonly name: string;
  readonly macro: string;
  readonly location: Location | undefined;
  readonly line: number;
}

/** What a DEF file says of a placement, in its own units. Names are unescaped. */
export interface DefContents {
  unitsPerUm?: number;
  die?: Box;
  readonly rows: Row[];
  readonly components: Component[];
  readonly pins: { readonly name: string; readonly location: Location | undefined; readonly line: number }[];
  /** The rules that give a layer a spacing. */
  readonly spacedRules: Set<string>;
  /** By net. */
  readonly rules: Map<string, string>;
}

const SKIPPED_SECTIONS = new RegExp(
  '^(PROPERTYDEFINITIONS|VIAS|STYLES|REGIONS|PINPROPERTIES|BLOCKAGES|SLOTS|FILLS|SPECIALNETS|SCANCHAINS|GROUPS|' +
    'IOTIMINGS|CONSTRAINTS|ASSERTIONS|TIMINGDISABLES|PARTITIONS|FLOORPLANCONSTRAINTS)$',
);
const SKIPPED_STATEMENTS =
  /^(VERSION|NAMESCASESENSITIVE|DIVIDERCHAR|DESIGN|TECHNOLOGY|ARRAY|FLOORPLAN|TRACKS|GCELLGRID|COMPONENTMASKSHIFT|SITE|CANPLACE|CANNOTOCCUPY)$/;

export function readStatements(words: Words): DefContents {
  const contents: DefContents = { rows: [], components: [], pins: [], spacedRules: new Set(), rules: new Map() };
  let busBitMarks = '[]';
  const nextName = (): string => unescapedName(words.name(), busBitMarks);
  while (!words.accept('END')) {
    if (words.isAtEnd) throw words.unexpected('END DESIGN');
    if (words.peek() === 'HISTORY') words.skipFreeText();
    const word = words.token;
    const keyword = words.keyword();
    if (keyword === 'BUSBITCHARS') busBitMarks = words.busBitMarks();
    else if (keyword === 'UNITS') contents.unitsPerUm = readUnits(words);
    else if (keyword === 'DIEAREA') contents.die = readDie(words);
    else if (keyword === 'ROW') contents.rows.push(readRow(words));
    else if (keyword === 'COMPONENTS') {
      readSection(words, keyword, (line) =>
        contents.components.push({ name: nextName(), macro: nextName(), location: readLocation(words), line }),
      );
    } else if (keyword === 'PINS') {
      readSection(words, keyword, (line) =>
        contents.pins.push({ name: nextName(), location: readLocation(words), line }),
      );
    } else if (keyword === 'NONDEFAULTRULES') {
      readSection(words, keyword, () => {
        const rule = words.name();
        for (let item = words.keyword(); item !== ';'; item = words.keyword())
          if (item === 'SPACING') contents.spacedRules.add(rule);
      });
    } else if (keyword === 'NETS') {
      readSection(words, keyword, () => {
        const net = nextName();
        while (seekOption(words)) if (words.accept('NONDEFAULTRULE')) contents.rules.set(net, words.name());
      });
    } else if (keyword === 'BEGINEXT') words.skipThrough('ENDEXT');
    else if (SKIPPED_SECTIONS.test(keyword)) words.skipBlock(keyword);
    else if (SKIPPED_STATEMENTS.test(keyword)) words.skipThrough(';');
    else if (keyword === 'MACRO' || keyword === 'LAYER') throw words.source.error('this is a LEF file, not DEF');
    else if (keyword !== ';') throw words.source.error(`${quoted(word)} is not a DEF statement`);
  }
  words.expect('DESIGN');
  return contents;
}

/** Each item begins with `-` and ends with `;`. Tools often get the count wrong, so it is not held against them. */
function readSection(words: Words, keyword: string, readItem: (line: number) => void): void {
  words.number();
  words.expect(';');
  while (!words.accept('END')) {
    words.expect('-');
    words.source.spendItems(1);
    readItem(words.source.line);
  }
  words.expect(keyword);
}

/** Goes past the item's next `+`. False at its end. */
function seekOption(words: Words): boolean {
  for (let word = words.keyword(); word !== ';'; word = words.keyword()) if (word === '+') return true;
  return false;
}

/** Reads an item to its end. Of a pin with several ports, the first counts. */
function readLocation(words: Words): Location | undefined {
  let location: Location | undefined;
  while (seekOption(words)) {
    if (!words.accept('PLACED') && !words.accept('FIXED') && !words.accept('COVER')) continue;
    const found = { ...readPoint(words), orientation: readOrientation(words) };
    location ??= found;
    // A lost semicolon must not swallow the next item.
    if (words.peek() !== '+' && words.peek() !== ';') throw words.unexpected('"+" or ";"');
  }
  return location;
}

function readUnits(words: Words): number {
  words.expect('DISTANCE');
  words.expect('MICRONS');
  const unitsPerUm = words.number();
  if (unitsPerUm < 1) throw words.source.error(`a micron cannot have ${unitsPerUm} units`);
  return unitsPerUm;
}

function readPoint(words: Words): Point {
  words.expect('(');
  const point = { x: words.number(), y: words.number() };
  words.expect(')');
  return point;
}

function readOrientation(words: Words): Location['orientation'] {
  const orientation = DEF_ORIENTATIONS.find((known) => words.accept(known));
  if (!orientation) throw words.unexpected('an orientation');
  return orientation;
}

/** Two corners, or a polygon, of which the box counts. */
function readDie(words: Words): Box {
  const points = [readPoint(words), readPoint(words)];
  while (!words.accept(';')) points.push(readPoint(words));
  return boxAround(points);
}

function readRow(words: Words): Row {
  words.name();
  const row = { site: words.name(), x: words.number(), y: words.number(), orientation: readOrientation(words) };
  let [across, up] = [1, 1];
  let step: Point | undefined;
  if (words.accept('DO')) {
    across = words.positive('a count of sites');
    words.expect('BY');
    up = words.positive('a count of sites');
    if (words.accept('STEP')) step = { x: words.number(), y: words.number() };
  }
  if (words.accept('+')) words.skipThrough(';');
  else words.expect(';');
  words.source.spendItems(1);
  return { ...row, across, up, step };
}

/** The NONDEFAULTRULE of widely spaced nets. */
export const WIDE_RULE = 'wide_spacing';

/** The input bits and then the output bits, as the Verilog netlist names them. */
export function portBitsOf(model: Model, names: NetlistNames): NetName[] {
  return [...Array.from(model.inputs, (net) => names.nets[net] as NetName), ...names.outputs];
}
