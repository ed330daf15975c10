import type { Technology } from '../../design/technology.ts';
import { quoted, type ReadOptions, Source } from '../../reading/source.ts';
import { readText } from '../../reading/text.ts';
import { InputError } from '../../support/errors.ts';
import { assemble, type LefContents } from './assemble.ts';
import { type CutLayer, readLayer } from './layer.ts';
import { readMacro, readSize } from './macro.ts';
import { unescapedName, Words } from './words.ts';

/** Blocks that end in `END` and their own name, and those that end in `END` and their keyword. */
const NAMED_BLOCKS = new Set(['VIA', 'VIARULE', 'NONDEFAULTRULE', 'ARRAY']);
const KEYWORD_BLOCKS = new Set(['PROPERTYDEFINITIONS', 'SPACING', 'IRDROP', 'NOISETABLE', 'CORRECTIONTABLE']);
const SKIPPED_STATEMENTS = new RegExp(
  '^(NAMESCASESENSITIVE|NOWIREEXTENSIONATPIN|DIVIDERCHAR|MANUFACTURINGGRID|USEMINSPACING|CLEARANCEMEASURE|FIXEDMASK|' +
    'MAXVIASTACK|MINFEATURE|DIELECTRIC|UNIVERSALNOISEMARGIN|EDGERATE\\w+|\\w*ANTENNA\\w+|PROPERTY)$',
);
/** From this version on, END LIBRARY may be left out. */
const OPTIONAL_END_VERSION = 5.6;

/** Reads technology and macro files, in any order, into one technology. */
export function readLef(paths: readonly string[], { onNote }: Pick<ReadOptions, 'onNote'> = {}): Technology {
  return parseLef(
    paths.map((file) => ({ file, text: readText(file) })),
    { onNote },
  );
}

export function parseLef(
  files: readonly { readonly file: string; readonly text: string }[],
  options: Pick<ReadOptions, 'onNote'> = {},
): Technology {
  if (files.length === 0) throw new InputError('no LEF file was given');
  const contents: LefContents = { unitsPerUm: [], layers: new Map(), sites: new Map(), macros: new Map() };
  for (const { file, text } of files) readFile(new Words(text, new Source(file, options)), contents);
  return assemble(contents, files.map(({ file }) => file).join(', '));
}

function readFile(words: Words, contents: LefContents): void {
  let version = OPTIONAL_END_VERSION;
  let busBitMarks = '[]';
  let cut: CutLayer | undefined;
  while (!words.isAtEnd) {
    const word = words.token;
    const keyword = words.keyword();
    if (keyword === 'END') {
      words.expect('LIBRARY');
      // Files joined by `cat` go on after it.
      version = OPTIONAL_END_VERSION;
    } else if (keyword === 'VERSION') version = Number.parseFloat(words.name());
    else if (keyword === 'BUSBITCHARS') busBitMarks = words.busBitMarks();
    else if (keyword === 'UNITS') readUnits(words, contents);
    else if (keyword === 'LAYER') cut = addLayer(words, contents, cut);
    else if (keyword === 'SITE') addSite(words, contents);
    else if (keyword === 'MACRO') addMacro(words, contents, busBitMarks);
    else if (keyword === 'BEGINEXT') words.skipThrough('ENDEXT');
    else if (NAMED_BLOCKS.has(keyword)) words.skipBlock(words.name());
    else if (KEYWORD_BLOCKS.has(keyword)) words.skipBlock(keyword);
    else if (SKIPPED_STATEMENTS.test(keyword)) words.skipThrough(';');
    else if (keyword === 'DESIGN') throw words.source.error('this is a DEF file, not LEF');
    else if (keyword !== ';') throw words.source.error(`${quoted(word)} is not a LEF statement`);
  }
  if (version < OPTIONAL_END_VERSION) throw words.source.error('the file is cut off: it has no END LIBRARY');
}

/** Only DATABASE matters: whatever the other lines say, values are in µm, pF and Ω. */
function readUnits(words: Words, contents: LefContents): void {
  for (let keyword = words.keyword(); keyword !== 'END'; keyword = words.keyword()) {
    if (keyword === 'DATABASE') {
      words.expect('MICRONS');
      contents.unitsPerUm.push(Math.ceil(words.positive('DATABASE MICRONS')));
    }
    if (keyword !== ';') words.skipThrough(';');
  }
  words.expect('UNITS');
}

/** Returns the layer if it is one of cuts, which lie below the next layer. */
function addLayer(words: Words, { layers }: LefContents, below: CutLayer | undefined): CutLayer | undefined {
  const name = words.name();
  const { line } = words.source;
  const layer = readLayer(words, name, below);
  if (!layer || 'ohmPerCut' in layer) return layer;
  if (layers.has(name) && JSON.stringify(layers.get(name)) !== JSON.stringify(layer)) {
    throw words.source.error(`layer ${name} is defined twice, differently: load one technology at a time`, line);
  }
  layers.set(name, layer);
  return undefined;
}

function addSite(words: Words, { sites }: LefContents): void {
  const name = words.name();
  let size: readonly [number, number] | undefined;
  let isCore = true;
  for (let keyword = words.keyword(); keyword !== 'END'; keyword = words.keyword()) {
    if (keyword === 'SIZE') size = readSize(words);
    else if (keyword === 'CLASS') isCore = words.keyword() === 'CORE';
    else if (keyword !== ';') words.skipThrough(';');
  }
  words.expect(name);
  if (!size) throw words.source.error(`site ${name} has no SIZE`);
  const earlier = sites.get(name);
  if (earlier && (earlier.widthUm !== size[0] || earlier.heightUm !== size[1])) {
    throw words.source.error(`site ${name} is defined twice, with different sizes`);
  }
  if (isCore) sites.set(name, { name, widthUm: size[0], heightUm: size[1] });
}

function addMacro(words: Words, { macros }: LefContents, busBitMarks: string): void {
  const word = words.name();
  const { line } = words.source;
  const macro = readMacro(words, word, busBitMarks);
  const name = unescapedName(word);
  const earlier = macros.get(name);
  if (earlier && (earlier.widthUm !== macro.widthUm || earlier.heightUm !== macro.heightUm)) {
    throw words.source.error(`macro ${name} is defined twice, with different sizes`, line);
  }
  macros.set(name, macro);
}
