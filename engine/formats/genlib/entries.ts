import { Scanner, type Syntax } from '../../reading/scanner.ts';
import { quoted, Source } from '../../reading/source.ts';
import type { SourceLocation } from '../../support/errors.ts';
import { FF_PER_LOAD_UNIT } from './conventions.ts';

/** A `PIN` or `CONTROL` line, in our units. Delays go by the output's `Edge`. */
export interface PinLine {
  readonly name: string;
  readonly capacitanceFf: number;
  readonly maxLoadFf: number;
  readonly delays: readonly { readonly blockNs: number; readonly nsPerFf: number }[];
}

/** A `GATE` or `LATCH` with the lines that follow it. */
export interface Entry {
  readonly location: SourceLocation;
  readonly isLatch: boolean;
  readonly name: string;
  readonly area: number;
  readonly output: string;
  readonly formula: string;
  readonly pins: PinLine[];
  readonly setupsNs: Map<string, number>;
  control?: PinLine;
  sequence?: { readonly stateName: string; readonly type: string };
}

const SYNTAX: Syntax = { lineComment: '#', punctuation: '#=;"', strings: true };
const PHASES = ['INV', 'NONINV', 'UNKNOWN'];

export function parseEntries(text: string, file: string): Entry[] {
  const scanner = new Scanner(text, new Source(file), SYNTAX);
  const entries: Entry[] = [];
  while (!scanner.isAtEnd) {
    const keyword = scanner.word('a keyword').toUpperCase();
    const entry = entries.at(-1);
    if (keyword === 'GATE' || keyword === 'LATCH') entries.push(readHead(scanner, keyword === 'LATCH'));
    else if (entry && keyword === 'PIN') entry.pins.push(readPin(scanner, true));
    else if (entry?.isLatch && keyword === 'CONTROL') entry.control = readPin(scanner, false);
    else if (entry?.isLatch && keyword === 'SEQ') {
      scanner.word("the latch's input");
      entry.sequence = { stateName: scanner.word("the latch's output"), type: scanner.word('a latch type') };
    } else if (entry?.isLatch && keyword === 'CONSTRAINT') {
      entry.setupsNs.set(scanner.word("a pin's name"), scanner.number('a setup time'));
      scanner.number('a hold time');
    } else throw scanner.source.error(`expected GATE, LATCH or a line of one, found ${quoted(keyword)}`);
  }
  return entries;
}

function readHead(scanner: Scanner, isLatch: boolean): Entry {
  const location = { file: scanner.source.file, line: scanner.source.line };
  const [name, area, output] = [scanner.word("a cell's name"), scanner.number('an area'), scanner.word('an output')];
  return { location, isLatch, name, area, output, formula: readFormula(scanner), pins: [], setupsNs: new Map() };
}

function readPin(scanner: Scanner, hasPhase: boolean): PinLine {
  const name = scanner.word("a pin's name");
  if (hasPhase && !PHASES.includes(scanner.word('a phase').toUpperCase())) {
    throw scanner.source.error(`the phase of ${name} should be one of ${PHASES.join(', ')}`);
  }
  return {
    name,
    capacitanceFf: scanner.number('an input load') * FF_PER_LOAD_UNIT,
    maxLoadFf: scanner.number('a load limit') * FF_PER_LOAD_UNIT || Number.POSITIVE_INFINITY,
    delays: ['rise', 'fall'].map((edge) => ({
      blockNs: scanner.number(`a ${edge} delay`),
      nsPerFf: scanner.number(`a ${edge} delay for each unit of load`) / FF_PER_LOAD_UNIT,
    })),
  };
}

/** `= FORMULA ;` without its comments. */
function readFormula(scanner: Scanner): string {
  scanner.expect('=');
  const { line } = scanner.source;
  let formula = '';
  while (!scanner.accept(';')) {
    if (scanner.isAtEnd || scanner.is('=')) {
      throw scanner.source.error('the function is cut off, or lacks its closing ;', line);
    }
    formula += ` ${scanner.next()}`;
  }
  return formula;
}
