import { boxAround } from '../../design/boxes.ts';
import type { Box } from '../../design/kd-tree.ts';
import type { Point } from '../../design/placement.ts';
import { unescapedName, type Words } from './words.ts';

/** The box round one rectangle, polygon, path or via. */
export interface Shape extends Box {
  readonly layer: string;
}

export interface LefPin {
  readonly name: string;
  readonly use: string;
  readonly shapes: readonly Shape[];
}

/** Shapes are measured from the lower left corner. */
export interface LefMacro {
  readonly widthUm: number;
  readonly heightUm: number;
  readonly site: string | undefined;
  readonly pins: readonly LefPin[];
  readonly obstructions: readonly Shape[];
}

/** Reads a MACRO block after its name. */
export function readMacro(words: Words, name: string, busBitMarks: string): LefMacro {
  const { line } = words.source;
  const pins: LefPin[] = [];
  const obstructions: Shape[] = [];
  let size: readonly [number, number] | undefined;
  let origin = { x: 0, y: 0 };
  let site: string | undefined;
  for (let keyword = words.keyword(); keyword !== 'END'; keyword = words.keyword()) {
    if (keyword === 'PIN') pins.push(readPin(words, busBitMarks));
    else if (keyword === 'OBS') readShapes(words, obstructions);
    else if (keyword === 'DENSITY') words.skipThrough('END');
    else if (keyword === 'TIMING') words.skipBlock(keyword);
    else if (keyword === 'SIZE') size = readSize(words);
    else if (keyword === 'MACRO') throw words.source.error(`macro ${name} has no END`);
    else if (keyword === 'ORIGIN') {
      [origin] = readPoints(words, 1);
      words.expect(';');
    } else if (keyword !== ';') {
      if (keyword === 'SITE') site = words.name();
      words.skipThrough(';');
    }
  }
  words.expect(name);
  if (!size) throw words.source.error(`macro ${name} has no SIZE`, line);
  const shifted = ({ layer, left, bottom, right, top }: Shape): Shape => ({
    layer,
    left: left + origin.x,
    bottom: bottom + origin.y,
    right: right + origin.x,
    top: top + origin.y,
  });
  return {
    widthUm: size[0],
    heightUm: size[1],
    site,
    pins: pins.map((pin) => ({ ...pin, shapes: pin.shapes.map(shifted) })),
    obstructions: obstructions.map(shifted),
  };
}

/** `width BY height ;` */
export function readSize(words: Words): [widthUm: number, heightUm: number] {
  const widthUm = words.positive('a width');
  words.expect('BY');
  const heightUm = words.positive('a height');
  words.expect(';');
  return [widthUm, heightUm];
}

function readPin(words: Words, busBitMarks: string): LefPin {
  const name = words.name();
  const shapes: Shape[] = [];
  let use = 'SIGNAL';
  for (let keyword = words.keyword(); keyword !== 'END'; keyword = words.keyword()) {
    if (keyword === 'PORT') readShapes(words, shapes);
    else if (keyword !== ';') {
      if (keyword === 'USE') use = words.name().toUpperCase();
      words.skipThrough(';');
    }
  }
  words.expect(name);
  return { name: unescapedName(name, busBitMarks), use, shapes };
}

function readShapes(words: Words, shapes: Shape[]): void {
  let layer = '';
  for (let keyword = words.keyword(); keyword !== 'END'; keyword = words.keyword()) {
    if (keyword === ';') continue;
    if (keyword === 'LAYER') layer = words.name();
    else if (['RECT', 'POLYGON', 'PATH', 'VIA'].includes(keyword)) {
      words.accept('ITERATE');
      if (words.accept('MASK')) words.number();
      words.accept('ITERATE');
      shapes.push({ layer, ...boxAround(readPoints(words, keyword === 'PATH' || keyword === 'VIA' ? 1 : 2)) });
    }
    words.skipThrough(';');
  }
}

/** With or without brackets. */
function readPoints(words: Words, least: number): Point[] {
  const points: Point[] = [];
  while (points.length < least || words.isAtNumber || words.is('(')) {
    words.accept('(');
    points.push({ x: words.number(), y: words.number() });
    words.accept(')');
  }
  return points;
}
