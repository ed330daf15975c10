/**
 * Adds up columns of bits by the same full and half adders as another circuit does. Two multipliers with different trees
 * have no inner node in common, and no solver proves them equal; but any order of adders gives the same sum, so the order
 * can be read off the other circuit by simulation, and SAT sweeping does the rest. A wrong guess costs only the proof.
 */
import { range } from '../../support/arrays.ts';
import { FALSE, TRUE } from '../aig.ts';
import { SampledAig } from '../simulation/sampled-aig.ts';
import { fullAdder, halfAdder } from './adders.ts';
import type { Gates, SumGuide } from './gates.ts';

interface Bit {
  readonly literal: number;
  readonly row: Int32Array;
}

/** Some bits of a column, and how strongly the other circuit suggests an adder of them. */
interface Choice {
  readonly bits: readonly Bit[];
  readonly evidence: number;
}

/** A carry is the better sign of an adder: sums are XORs, which any optimiser regroups. */
const CARRY_EVIDENCE = 2;
const SUM_EVIDENCE = 1;

export class GuidedTree {
  readonly leads: boolean;
  private readonly gates: Gates;
  private readonly guide: SumGuide;
  private readonly sampled: SampledAig;
  private readonly scratch: Int32Array;

  constructor(gates: Gates, guide: SumGuide) {
    this.leads = guide.leads === true;
    this.gates = gates;
    this.guide = guide;
    this.sampled = new SampledAig(
      gates,
      range(gates.inputCount).map((net) => guide.rowOf(net)),
    );
    this.scratch = new Int32Array(this.sampled.words);
  }

  /** Notes an adder in the guide's tally. */
  count(sum: number, carry: number): void {
    this.guide.tally.built++;
    if ([sum, carry].some((literal) => this.guide.has(this.sampled.rowOf(literal), 0))) this.guide.tally.found++;
  }

  /** The last adder ripples: its carries are nodes of any other kind of adder too. */
  addUp(columns: readonly (readonly number[])[]): number[] {
    let carries: number[] = [];
    return columns.map((own) => {
      const column: Bit[] = [];
      let triples: Choice[] = [];
      const enter = (literal: number): void => {
        const bit = this.bitOf(literal);
        triples.push(...this.triplesWith(bit, column));
        if (literal !== FALSE) column.push(bit);
      };
      for (const literal of [...own, ...carries]) enter(literal);
      carries = [];
      while (column.length > 1) {
        const { bits } = this.choose(column, triples);
        const [a, b, c] = bits.map(({ literal }) => literal);
        const { sum, carry } = c === undefined ? halfAdder(this.gates, a, b) : fullAdder(this.gates, a, b, c);
        this.count(sum, carry);
        for (const bit of bits) column.splice(column.indexOf(bit), 1);
        triples = triples.filter((triple) => !triple.bits.some((bit) => bits.includes(bit)));
        enter(sum);
        if (carry !== FALSE) carries.push(carry);
      }
      return column[0]?.literal ?? FALSE;
    });
  }

  private bitOf(literal: number): Bit {
    return { literal, row: this.sampled.rowOf(literal) };
  }

  private choose(column: readonly Bit[], triples: readonly Choice[]): Pick<Choice, 'bits'> {
    const strongest = (choices: readonly Choice[]): Choice | undefined =>
      choices.reduce(
        (best: Choice | undefined, choice) => (choice.evidence > (best?.evidence ?? 0) ? choice : best),
        undefined,
      );
    const triple = strongest(triples);
    if (triple && triple.evidence >= CARRY_EVIDENCE) return triple;
    // An adder whose own nodes were optimised away still shows in the one that it feeds.
    const withOutlook = ({ bits, evidence }: Choice): Choice => {
      const row = bits[0].row.map((_, k) => bits.reduce((parity, bit) => parity ^ bit.row[k], 0));
      const rest = column.filter((bit) => !bits.includes(bit));
      const next = strongest(this.triplesWith({ literal: -1, row }, rest))?.evidence ?? 0;
      return { bits, evidence: evidence + (next >= CARRY_EVIDENCE ? 2 * next : next / 2) };
    };
    const pairs = column.flatMap((a, k) =>
      column.slice(0, k).map((b) => ({ bits: [a, b], evidence: this.evidenceFor(a.row, b.row) / 2 })),
    );
    const suggested = [...triples, ...pairs.filter(({ evidence }) => evidence > 0)];
    return strongest(suggested.map(withOutlook)) ?? { bits: column.slice(0, 3) };
  }

  private triplesWith(bit: Bit, others: readonly Bit[]): Choice[] {
    const found: Choice[] = [];
    this.gates.spend(others.length ** 2 / 1024);
    for (let k = 0; k < others.length && bit.literal !== FALSE; k++) {
      for (let j = 0; j < k; j++) {
        const bits = [others[j], others[k], bit];
        const evidence = this.evidenceFor(others[j].row, others[k].row, bit.row);
        // With a constant it is a gate of two inputs, which a circuit may have for any reason.
        if (evidence > 0)
          found.push({ bits, evidence: bits.some(({ literal }) => literal === TRUE) ? evidence / 2 : evidence });
      }
    }
    return found;
  }

  private evidenceFor(a: Int32Array, b: Int32Array, c?: Int32Array): number {
    const { scratch, guide } = this;
    for (let k = 0; k < scratch.length; k++) scratch[k] = (a[k] & b[k]) | (c ? c[k] & (a[k] | b[k]) : 0);
    const ofCarry = guide.has(scratch, 0) ? CARRY_EVIDENCE : 0;
    for (let k = 0; k < scratch.length; k++) scratch[k] = a[k] ^ b[k] ^ (c ? c[k] : 0);
    return ofCarry + (guide.has(scratch, 0) ? SUM_EVIDENCE : 0);
  }
}
