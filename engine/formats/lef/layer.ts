import type { RoutingLayer } from '../../design/technology.ts';
import type { Words } from './words.ts';

/** For layers that state none: usual for thin aluminium or copper between neighbours. */
const FALLBACK = { ohmPerSquare: 0.1, areaPfPerUm2: 3e-5, edgePfPerUm: 6e-5, ohmPerCut: 5 };

export type LefLayer = Omit<RoutingLayer, 'blockedShare'>;

export interface CutLayer {
  readonly ohmPerCut: number | undefined;
}

interface Statements {
  type?: string;
  direction?: string;
  pitches?: number[];
  offsets?: number[];
  width?: number;
  spacing?: number;
  ohmPerSquare?: number;
  areaPfPerUm2?: number;
  edgePfPerUm?: number;
  ohmPerCut?: number;
}

/** Reads a LAYER block after its name. Undefined unless it is for cuts, or for horizontal or vertical wires. */
export function readLayer(words: Words, name: string, below: CutLayer | undefined): LefLayer | CutLayer | undefined {
  const { line } = words.source;
  const stated = readStatements(words);
  words.expect(name);
  if (stated.type === 'CUT') return { ohmPerCut: stated.ohmPerCut };
  if (stated.type !== 'ROUTING' || stated.direction?.startsWith('DIAG')) return undefined;
  const { direction, width, spacing, pitches, offsets } = stated;
  if (direction !== 'HORIZONTAL' && direction !== 'VERTICAL') {
    throw words.source.error(`routing layer ${name} needs a DIRECTION, HORIZONTAL or VERTICAL`, line);
  }
  if (width === undefined) throw words.source.error(`routing layer ${name} has no WIDTH`, line);
  const lacking = [
    stated.ohmPerSquare === undefined && 'RESISTANCE',
    stated.areaPfPerUm2 === undefined && 'CAPACITANCE',
    stated.edgePfPerUm === undefined && 'EDGECAPACITANCE',
  ].filter(Boolean);
  if (lacking.length > 0) words.source.note(`layers without ${lacking.join(' or ')} get typical values`, line);
  const { ohmPerSquare, areaPfPerUm2, edgePfPerUm } = { ...FALLBACK, ...stated };
  // Of two distances, the first is between vertical tracks and the second between horizontal ones.
  const across = direction === 'HORIZONTAL' ? -1 : 0;
  const pitchUm = pitches?.at(across) ?? width + (spacing ?? width);
  if (pitchUm < width) throw words.source.error(`routing layer ${name} has a PITCH below its WIDTH`, line);
  return {
    name,
    direction: direction === 'HORIZONTAL' ? 'horizontal' : 'vertical',
    pitchUm,
    offsetUm: offsets?.at(across) ?? pitchUm / 2,
    widthUm: width,
    kohmPerUm: ohmPerSquare / width / 1000,
    ffPerUm: 1000 * (areaPfPerUm2 * width + 2 * edgePfPerUm),
    viaKohm: (below?.ohmPerCut ?? FALLBACK.ohmPerCut) / 1000,
  };
}

function readStatements(words: Words): Statements {
  const stated: Statements = {};
  for (let keyword = words.keyword(); keyword !== 'END'; keyword = words.keyword()) {
    if (keyword === ';') continue;
    if (keyword === 'TYPE') stated.type = words.keyword();
    else if (keyword === 'DIRECTION') stated.direction = words.keyword();
    else if (keyword === 'PITCH') stated.pitches = oneOrTwo(words);
    else if (keyword === 'OFFSET') stated.offsets = oneOrTwo(words);
    else if (keyword === 'WIDTH') stated.width = words.positive('a WIDTH');
    else if (keyword === 'SPACING' && words.isAtNumber) stated.spacing ??= words.number();
    else if (keyword === 'RESISTANCE' && words.accept('RPERSQ')) stated.ohmPerSquare = parasitic(words);
    else if (keyword === 'RESISTANCE' && words.isAtNumber) stated.ohmPerCut = parasitic(words);
    else if (keyword === 'CAPACITANCE' && words.accept('CPERSQDIST')) stated.areaPfPerUm2 = parasitic(words);
    else if (keyword === 'EDGECAPACITANCE') stated.edgePfPerUm = parasitic(words);
    else {
      if (keyword.endsWith('CURRENTDENSITY')) skipToTableEntries(words);
      words.skipThrough(';');
      continue;
    }
    // A lost semicolon must not swallow the statement after it.
    if (keyword === 'SPACING' || words.peek() === ')') words.skipThrough(';');
    else words.expect(';');
  }
  return stated;
}

function oneOrTwo(words: Words): number[] {
  const first = words.number();
  return words.isAtNumber ? [first, words.number()] : [first];
}

/** A number, or the value at the least width of a PWL table. */
function parasitic(words: Words): number {
  if (words.accept('PWL')) {
    while (words.accept('('));
    words.number();
  }
  const value = words.number();
  if (value < 0) throw words.source.error(`a resistance or capacitance cannot be ${value}`);
  return value;
}

/** A table of current densities holds a WIDTH statement that is not the layer's. */
function skipToTableEntries(words: Words): void {
  words.name();
  if (!words.isAtNumber) words.skipThrough('TABLEENTRIES');
}
