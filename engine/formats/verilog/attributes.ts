import {
  type Attributes,
  type AttributeValue,
  BLACK_BOX,
  DONT_TOUCH,
  KEEP_HIERARCHY,
} from '../../design/attributes.ts';
import type { Lexer } from './lexer.ts';
import { type Constant, parseNumber } from './number.ts';

const KEPT_NAMES = new Map([
  ['dont_touch', DONT_TOUCH],
  ['blackbox', BLACK_BOX],
  ['black_box', BLACK_BOX],
  ['syn_black_box', BLACK_BOX],
  ['keep', DONT_TOUCH],
  ['keep_hierarchy', KEEP_HIERARCHY],
]);

/** What the `(* … *)` before an item say that means something here. */
export interface Annotation {
  /** Yosys's initial value of the register behind a wire. */
  readonly init?: Constant;
  readonly isTop?: boolean;
  readonly kept?: Attributes;
}

/** Those of Verilog's attributes that the design database keeps, under its own names. */
function keptAttributes(given: Iterable<readonly [string, AttributeValue]>): Attributes | undefined {
  let kept: Attributes | undefined;
  for (const [written, value] of given) {
    const name = KEPT_NAMES.get(written.toLowerCase());
    if (name) kept = { ...kept, [name]: value };
  }
  return kept;
}

export function readAnnotation(lexer: Lexer): Annotation {
  if (!lexer.is('(*')) return {};
  const given: [string, AttributeValue][] = [];
  let init: Constant | undefined;
  while (lexer.accept('(*')) {
    while (!lexer.accept('*)')) {
      if (lexer.isAtEnd) throw lexer.unexpected('"*)"');
      const word = lexer.next();
      if (word === 'top' || KEPT_NAMES.has(word.toLowerCase())) given.push([word, readValue(lexer)]);
      if (word !== 'init' || !lexer.accept('=')) continue;
      if (lexer.kind !== 'number') throw lexer.unexpected('a number for init');
      init = parseNumber(lexer.next(), lexer.source);
    }
  }
  return { init, isTop: given.some(([name, value]) => name === 'top' && value !== 0), kept: keptAttributes(given) };
}

function readValue(lexer: Lexer): AttributeValue {
  if (!lexer.accept('=')) return 1;
  if (lexer.kind === 'string') return lexer.next().slice(1, -1);
  if (lexer.kind !== 'number') return lexer.name();
  return Number(parseNumber(lexer.next(), lexer.source).digits.includes('1'));
}
