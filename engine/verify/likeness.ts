/** Makes the reference more like the candidate, by steps that keep its meaning, until their registers correspond one to one. */

import { pathKeyOf } from '../design/hierarchy.ts';
import { Aig, FALSE, not } from '../logic/aig.ts';
import { Solver } from '../logic/sat/solver.ts';
import { nextStatesOf, retimedTo, type StartedMachine, withShadows } from '../logic/sequential/retime.ts';
import { range } from '../support/arrays.ts';
import { addTo } from '../support/multimap.ts';
import type { Partner, Traces } from './partners.ts';
import type { Product } from './product.ts';

const MAX_STATE_BITS = 16;
const MAX_STATES = 40;
const MAX_CONFLICTS = 2000;

/** The product, whose registers now stand after some that were added. Its ports are the inputs alone. */
export interface Likeness extends StartedMachine {
  readonly added: number;
  /** By register, where it has no initial value and is the reference's: it may be taken to have powered up as suits. */
  readonly isFree: readonly boolean[];
  readonly partners: readonly (Partner | undefined)[];
  readonly oneHot: readonly (readonly number[])[];
}

/** Wherever the reference gives a register an x, it now takes what its partner does. */
export function resolved(product: Product, partners: readonly (Partner | undefined)[]): StartedMachine {
  const { aig: old, inputCount, outputCount, loose } = product;
  const count = old.inputCount - product.portCount;
  const aig = new Aig(inputCount + count, old.andCount);
  const step = old.withOutputs(old.outputs.slice(0, outputCount + count));
  const stepWith = (flips: readonly number[]): number[] =>
    aig.append(step, aig.inputLiterals().toSpliced(inputCount, 0, ...flips));
  const plain = stepWith(loose.map(() => FALSE)).slice(outputCount);
  const flips = loose.map((k) => {
    const partner = partners[k];
    return partner
      ? aig.xor(plain[k], (partner.register === undefined ? FALSE : plain[partner.register]) ^ partner.phase)
      : FALSE;
  });
  return { aig: aig.withOutputs(stepWith(flips)), portCount: inputCount, outputCount, state: plain.map(() => 0) };
}

/** Unless it `mayGuess`, no register is retimed, given another code, or made to follow its partner through an x. */
export function likenessOf(
  product: Product,
  traces: Traces,
  partners: readonly (Partner | undefined)[],
  mayGuess: boolean,
): Likeness {
  const { reference, candidate } = product;
  const strangers = mayGuess ? traces.strangers(partners) : [];
  const retimed = product.clock === undefined ? new Map<number, Partner>() : traces.retimedNodes(strangers);
  const codings = (mayGuess ? recodedBuses(product, traces, partners, strangers) : []).flatMap((bus) => {
    const codes = codesOf(
      product,
      bus,
      bus.map((k) => traces.resetValueOf(k) as number),
    );
    return codes ? [{ bus, codes }] : [];
  });
  const isCoded = new Set(codings.flatMap(({ bus }) => bus));
  const nodes = [...retimed.keys()].filter(
    (node) => isCoded.size === 0 || !supportOf(product, node).some((k) => isCoded.has(k)),
  );
  const zeros = nextStatesOf(product).map(() => 0);
  const moved = nodes.length > 0 ? retimedTo({ ...product, state: zeros }, nodes) : { ...product, state: zeros };
  const shifted = (by: number) => (partner: Partner | undefined) =>
    partner?.register === undefined ? partner : { ...partner, register: partner.register + by };
  const movedPartners = [...nodes.map((node) => retimed.get(node)), ...partners].map(shifted(nodes.length));
  const loose = product.loose.map((k) => k + nodes.length);
  const plain = { ...resolved({ ...product, ...moved, loose }, mayGuess ? movedPartners : []), state: moved.state };

  const first = plain.portCount + nodes.length;
  const indicators = codings.flatMap(({ bus, codes }) =>
    codes.map((code) => plain.aig.andAll(bus.map((k, bit) => plain.aig.input(first + k) ^ code[bit] ^ 1))),
  );
  let next = 0;
  const oneHot = codings.map(({ codes }) => codes.map(() => next++));
  const ones = new Map(
    codings.flatMap(({ bus, codes }, group) =>
      bus.map((k, bit) => [first + k + 1, oneHot[group].filter((_, at) => codes[at][bit])]),
    ),
  );
  const machine =
    next === 0
      ? plain
      : withShadows(plain, indicators, (node, shadows, aig) =>
          ones.has(node) ? aig.orAll((ones.get(node) as number[]).map((k) => shadows[k])) : undefined,
        );
  const isFree = reference.registers.map(({ startsUnknown }) => startsUnknown === true);
  const areAllFree = isFree.every(Boolean);
  return {
    ...machine,
    added: next + nodes.length,
    isFree: [
      ...codings.flatMap(({ bus, codes }) => codes.map(() => bus.every((k) => isFree[k]))),
      ...nodes.map(() => areAllFree),
      ...isFree,
      ...candidate.registers.map(() => false),
    ],
    partners: [...indicators.map(() => undefined), ...movedPartners.map(shifted(next))],
    oneHot,
  };
}

function supportOf({ aig, portCount }: Product, top: number): number[] {
  const cone = new Set([top]);
  for (const node of cone) if (aig.isAnd(node)) cone.add(aig.fanin0[node] >> 1).add(aig.fanin1[node] >> 1);
  return [...cone].filter((node) => !aig.isAnd(node)).map((node) => node - portCount - 1);
}

/** Short buses of registers with a reset that the candidate seems to hold in another code: the states of controllers. */
function recodedBuses(
  { reference, candidate }: Product,
  traces: Traces,
  partners: readonly (Partner | undefined)[],
  strangers: readonly number[],
): number[][] {
  const busOf = (name: string): string => pathKeyOf(name).replace(/\[\d+\]$/, '');
  const buses = new Map<string, number[]>();
  for (const [k, { name }] of reference.registers.entries()) addTo(buses, busOf(name), k);
  const named = new Set(partners.map((partner) => (partner?.isNamesake ? partner.register : undefined)));
  const nameless = candidate.registers.filter((_, k) => !named.has(reference.registers.length + k));
  const unexplained = new Set(nameless.map(({ name }) => busOf(name)));
  const keepsNames = nameless.length > 1 && 2 * nameless.length < candidate.registers.length;
  const isRecoded = (name: string, bus: readonly number[]): boolean =>
    unexplained.has(name) ||
    (keepsNames && bus.every((k) => !partners[k]?.isNamesake)) ||
    strangers.some((register) => traces.decodes(register, bus)) ||
    bus.some((k) => traces.hasSwitched(k) && !partners[k]);
  return [...buses]
    .filter(([name, bus]) => bus.length > 1 && bus.length <= MAX_STATE_BITS && isRecoded(name, bus))
    .map(([, bus]) => bus)
    .filter((bus) => bus.every((k) => traces.resetValueOf(k) !== undefined));
}

/** The values that a bus can reach from a first one, whatever all else does; undefined if they are too many. */
function codesOf(
  product: Product,
  bus: readonly number[],
  start: readonly number[],
): (readonly number[])[] | undefined {
  const nexts = nextStatesOf(product);
  const aig = product.aig.withOutputs(bus.map((k) => nexts[k]));
  const states = bus.map((k) => aig.input(product.portCount + k));
  const solver = new Solver(aig);
  const isCode = (literals: readonly number[], code: readonly number[]): number =>
    aig.andAll(literals.map((literal, bit) => literal ^ code[bit] ^ 1));
  const codes = [start];
  while (codes.length <= MAX_STATES) {
    const leaves = [
      aig.orAll(codes.map((code) => isCode(states, code))),
      ...codes.map((code) => not(isCode(aig.outputs, code))),
    ];
    const answer = solver.solveAll(leaves, MAX_CONFLICTS);
    if (answer !== 'satisfiable') return answer === 'unsatisfiable' ? codes : undefined;
    const constants = range(aig.inputCount).map((input) => Number(solver.inputValue(input) > 0));
    codes.push(new Aig(0).append(aig, constants));
  }
  return undefined;
}
