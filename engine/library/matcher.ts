import { popcount } from '../support/bits.ts';
import { addTo } from '../support/multimap.ts';
import { PairTable } from '../support/pair-table.ts';
import type { Catalog, Family } from './catalog.ts';
import { rewired, type Truth, VARIABLE_HIGH, VARIABLE_LOW } from './truth.ts';

/** One way to build a function, or its negation, from one gate. Other pin orders follow from the gate's symmetries. */
export interface Match {
  readonly family: Family;
  /** The variable on each pin. */
  readonly variables: Uint8Array;
  /** A bit for each variable that must be inverted first. */
  readonly negated: number;
  /** 1 if the gate gives the negation of the function. */
  readonly outputPhase: number;
}

/** Boolean matching under input permutation and negation. A function is matched when first seen, and remembered. */
export class Matcher {
  private static readonly known = new WeakMap<Catalog, Matcher>();
  readonly maxInputs: number;
  /** By the number that `find` gives; list 0 is empty. */
  readonly lists: (readonly Match[])[] = [[]];
  private readonly familiesBySignature = new Map<number, Family[]>();
  private readonly functions = new PairTable();
  /** By a function's number in `functions`. */
  private readonly listOfFunction: number[] = [];

  static of(catalog: Catalog): Matcher {
    const matcher = Matcher.known.get(catalog) ?? new Matcher(catalog);
    Matcher.known.set(catalog, matcher);
    return matcher;
  }

  private constructor({ families }: Catalog) {
    this.maxInputs = Math.max(...families.map((family) => family.inputCount));
    for (const family of families)
      addTo(this.familiesBySignature, signatureOf(family.truth, family.inputCount), family);
  }

  /** The list of matches for a function that depends on exactly its first `inputCount` variables. */
  find(low: number, high: number, inputCount: number): number {
    const seen = this.functions.numberOf(low, high);
    if (seen === this.listOfFunction.length) this.listOfFunction.push(this.learn(low, high, inputCount));
    return this.listOfFunction[seen];
  }

  private learn(low: number, high: number, inputCount: number): number {
    const matches: Match[] = [];
    for (const phase of [0, 1]) {
      const target = { low: low ^ -phase, high: high ^ -phase };
      for (const family of this.familiesBySignature.get(signatureOf(target, inputCount)) ?? []) {
        if (family.inputCount === inputCount) matches.push(...matchFamily(family, target, phase));
      }
    }
    return matches.length > 0 ? this.lists.push(matches) - 1 : 0;
  }
}

function onesOf({ low, high }: Truth): number {
  return popcount(low) + popcount(high);
}

function restricted({ low, high }: Truth, variable: number, negated: number): Truth {
  return { low: low & (VARIABLE_LOW[variable] ^ -negated), high: high & (VARIABLE_HIGH[variable] ^ -negated) };
}

/** Equal for functions that differ only in the order and polarity of their inputs. */
function signatureOf(truth: Truth, inputCount: number): number {
  const ones = onesOf(truth);
  let signature = 8 * ones + inputCount;
  for (let variable = 0; variable < inputCount; variable++) {
    const skew = Math.abs(ones - 2 * onesOf(restricted(truth, variable, 0))) + 1;
    signature += 1024 * skew ** 3;
  }
  return signature;
}

/** Gives pins their variables one by one, as long as the cofactors on both sides have equally many ones. */
function matchFamily(family: Family, target: Truth, outputPhase: number): Match[] {
  const found = new Map<number, Match>();
  const variables = new Uint8Array(family.inputCount);
  const assign = (pin: number, taken: number, negated: number, gate: Truth, wanted: Truth): void => {
    if (pin === family.inputCount) {
      if (found.has(negated)) return;
      const { low, high } = rewired(family.truth, variables, negated);
      if (low === target.low && high === target.high)
        found.set(negated, { family, variables: variables.slice(), negated, outputPhase });
      return;
    }
    // Follow the larger half, which tells more functions apart.
    const side = 2 * onesOf(restricted(gate, pin, 0)) >= onesOf(gate) ? 0 : 1;
    const gatePart = restricted(gate, pin, side);
    const gateOnes = onesOf(gatePart);
    // Pins that can be swapped take their variables in rising order only.
    const twin = pin === 0 ? -1 : family.twins.lastIndexOf(family.twins[pin], pin - 1);
    for (let variable = twin < 0 ? 0 : variables[twin] + 1; variable < family.inputCount; variable++) {
      for (let phase = 0; phase < 2 && !((taken >> variable) & 1); phase++) {
        const wantedPart = restricted(wanted, variable, phase ^ side);
        if (onesOf(wantedPart) !== gateOnes) continue;
        variables[pin] = variable;
        assign(pin + 1, taken | (1 << variable), negated | (phase << variable), gatePart, wantedPart);
      }
    }
  };
  assign(0, 0, 0, family.truth, target);
  return [...found.values()];
}
