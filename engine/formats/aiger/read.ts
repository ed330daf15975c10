import { NONE } from '../../design/model.ts';
import { Draft, gateMaster } from '../../reading/draft.ts';
import type { DraftDesign } from '../../reading/link.ts';
import { quoted, type Source } from '../../reading/source.ts';
import { LIMITS } from '../../support/limits.ts';

const NEWLINE = 10;

export interface Aiger {
  readonly variableCount: number;
  readonly inputs: readonly number[];
  /** Each its own literal, that of its next state, and its reset value if it has one. */
  readonly latches: readonly (readonly number[])[];
  readonly outputs: readonly number[];
  /** Three literals for each gate: its own, then its fanins'. */
  readonly ands: readonly number[];
  /** By the symbol table's keys: `i0`, `l3`, `o1`. */
  readonly symbols: ReadonlyMap<string, string>;
}

/** Biere's AIGER 1.9, ASCII or binary. Bad-state properties become outputs. */
export function readAiger(bytes: Buffer, source: Source): DraftDesign {
  return { top: draftOf(parseAiger(bytes, source), source) };
}

export function parseAiger(bytes: Buffer, source: Source): Aiger {
  return new AigerParser(bytes, source).parse();
}

class AigerParser {
  private readonly bytes: Buffer;
  private readonly source: Source;
  private position = 0;

  constructor(bytes: Buffer, source: Source) {
    this.bytes = bytes;
    this.source = source;
  }

  parse(): Aiger {
    const { source } = this;
    const header = /^a([ai])g((?:[ \t]+\d+){5,9})$/.exec(this.line());
    if (!header) throw source.error('expected an AIGER header: aag or aig, then M I L O A');
    const isBinary = header[1] === 'i';
    const counts = header[2].trim().split(/\s+/).map(Number);
    const [variableCount, inputCount, latchCount, plainCount, andCount, badCount = 0, ...others] = counts;
    if (counts.some((count) => count > LIMITS.designItems)) {
      throw source.error(`a count in the header is over the limit of ${LIMITS.designItems}`);
    }
    if (others.some((count) => count > 0)) throw source.error('constraints, justice and fairness cannot be read');
    if (inputCount + latchCount + andCount > variableCount) throw source.error('the header has M below I + L + A');
    if (inputCount > LIMITS.busBits) throw source.error(`the inputs are over the limit of ${LIMITS.busBits}`);
    const inputs = Array.from({ length: inputCount }, (_, k) => (isBinary ? 2 * (k + 1) : this.numbers(1, 1)[0]));
    const latches = Array.from({ length: latchCount }, (_, k) =>
      isBinary ? [2 * (inputCount + k + 1), ...this.numbers(1, 2)] : this.numbers(2, 3),
    );
    const outputs = Array.from({ length: plainCount + badCount }, () => this.numbers(1, 1)[0]);
    const ands: number[] = [];
    for (let k = 0; k < andCount; k++) {
      ands.push(...(isBinary ? this.packedAnd(2 * (inputCount + latchCount + k + 1)) : this.numbers(3, 3)));
    }
    return { variableCount, inputs, latches, outputs, ands, symbols: this.symbols(plainCount) };
  }

  private line(): string {
    const { bytes, position } = this;
    this.source.line++;
    if (position >= bytes.length) throw this.source.error('the file is cut off');
    const newline = bytes.indexOf(NEWLINE, position);
    this.position = newline < 0 ? bytes.length : newline + 1;
    return bytes.toString('utf8', position, this.position).trim();
  }

  private numbers(least: number, most: number): number[] {
    const line = this.line();
    const words = line.split(/\s+/);
    if (words.length < least || words.length > most || !words.every((word) => /^\d+$/.test(word))) {
      throw this.source.error(`${quoted(line)} is wrong or cut off: expected ${least} literal${least > 1 ? 's' : ''}`);
    }
    if (this.bytes[this.position - 1] !== NEWLINE)
      this.source.note('no newline ends this number; check that the file is whole');
    return words.map(Number);
  }

  private packedAnd(literal: number): number[] {
    const first = literal - this.packedNumber();
    const second = first - this.packedNumber();
    if (second < 0) throw this.source.error(`the binary data of gate ${literal} is damaged`);
    return [literal, first, second];
  }

  /** Seven bits a byte, least significant first. */
  private packedNumber(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 35; weight *= 128) {
      if (this.position >= this.bytes.length) throw this.source.error('the file is cut off');
      const byte = this.bytes[this.position++];
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw this.source.error('the binary data is damaged');
  }

  private symbols(plainOutputs: number): Map<string, string> {
    const symbols = new Map<string, string>();
    // ABC's extensions follow the `c` on its own line.
    while (this.position < this.bytes.length && this.bytes[this.position] !== 'c'.charCodeAt(0)) {
      const line = this.line();
      if (line === '') continue;
      const match = /^([ilob])(\d+)\s+(\S.*)$/.exec(line);
      if (!match || line.includes('\0'))
        throw this.source.error(`expected a symbol or a comment, found ${quoted(line)}`);
      const index = Number(match[2]);
      symbols.set(match[1] === 'b' ? `o${plainOutputs + index}` : match[1] + index, match[3]);
    }
    return symbols;
  }
}

function draftOf({ variableCount, inputs, latches, outputs, ands, symbols }: Aiger, source: Source): Draft {
  const draft = new Draft(source, source.stem);
  const nets = new Int32Array(variableCount + 1).fill(NONE);
  const nameOf = (key: string): string => symbols.get(key) ?? key;
  const netOf = (literal: number, name = `n${literal >> 1}`): number => {
    if (literal > 2 * variableCount + 1) throw source.error(`literal ${literal} is beyond the header's M`);
    if (literal < 2) return draft.constant(literal === 1);
    if (nets[literal >> 1] === NONE) nets[literal >> 1] = draft.addNet(name);
    return literal & 1 ? draft.not(nets[literal >> 1]) : nets[literal >> 1];
  };
  const defined = (literal: number, name?: string): number => {
    if (literal < 2 || literal % 2 === 1) throw source.error(`literal ${literal} is constant or negated`);
    return netOf(literal, name);
  };
  // Each item takes one line of an ASCII file, in this order.
  source.line = 1;
  for (const [k, literal] of inputs.entries()) {
    source.line++;
    draft.addInput(nameOf(`i${k}`), defined(literal, nameOf(`i${k}`)));
  }
  const states = latches.map(([literal], k) => defined(literal, nameOf(`l${k}`)));
  for (const [k, [literal, next, reset = 0]] of latches.entries()) {
    source.line++;
    if (reset > 1 && reset !== literal) throw source.error("a latch's reset value must be 0, 1 or its own literal");
    const initial = reset === literal ? 3 : (reset as 0 | 1);
    draft.addCell({ kind: 'register', trigger: 'rising', initial }, [netOf(next), NONE, states[k]]);
  }
  for (const [k, literal] of outputs.entries()) {
    source.line++;
    draft.addOutput(nameOf(`o${k}`), netOf(literal));
  }
  for (let k = 0; k < ands.length; k += 3) {
    source.line++;
    draft.addCell(gateMaster('and', 2), [netOf(ands[k + 1]), netOf(ands[k + 2]), defined(ands[k])]);
  }
  return draft;
}
