import { Aig } from '../../../engine/logic/aig.ts';
import { CLASS_SHIFT, npnTable } from '../../../engine/logic/rewrite/npn.ts';
import { VARIABLE_WORDS } from '../../../engine/logic/truth/truth-table.ts';
import { Random } from '../../../engine/support/random.ts';

/** Two fanin literals for each gate, then the output literal. Nodes 1 to 4 are the inputs, and gates follow. */
type Program = number[];

const FIRST_GATE = 5;
const ONES = 0xffff;
/** By the size of a class's smallest structure: how many structures are kept. Large cones are rare in circuits. */
const KEPT = [1, 1, 6, 16, 16, 16, 12, 8, 4, 3, 3];
const UPHILL_CHANCE = 0.08;
const SAMPLED_GATES = 40;

/**
 * The text of `structure-table.ts`. For each class, a random walk re-expresses one gate at a time within its don't-cares,
 * and the smallest structures that it meets are kept. It takes a minute or two.
 */
export function structureTableText(): string {
  const lines = classRepresentatives().map((truth) => `  '${structuresFor(truth).map(encode).join(' ')}',`);
  const header = [
    '// Written by `npm run bench -- structure-table`. Do not edit.',
    '/** For each NPN class: structures as base-36 literals, two for each gate and then the output. Inputs are 2, 4, 6, 8. */',
    'export const STRUCTURE_TABLE: readonly string[] = [',
  ];
  return [...header, ...lines, '];', ''].join('\n');
}

export function classRepresentatives(): number[] {
  const least: number[] = [];
  npnTable().forEach((entry, truth) => {
    if (entry >> CLASS_SHIFT > least.length) least.push(truth);
  });
  return least;
}

export function structuresFor(truth: number): Program[] {
  const random = new Random(truth);
  const found = new Map<string, Program>();
  let current = shannonProgram(truth);
  let least = sizeOf(current);
  found.set(keyOf(current), current);
  for (let step = 0; step < (least > 8 ? 3600 : 1200) * least ** 2; step++) {
    const next = neighbourOf(current, random);
    if (!next || sizeOf(next) > least + 4) continue;
    if (random.fraction() > UPHILL_CHANCE ** (sizeOf(next) - sizeOf(current))) continue;
    current = next;
    least = Math.min(least, sizeOf(current));
    if (sizeOf(current) <= least + 1) found.set(keyOf(current), current);
  }
  return select([...found.values()], least);
}

/** The smallest and shallowest first, then whichever brings the most gates that no chosen structure has. */
function select(programs: Program[], least: number): Program[] {
  const smallest = programs.filter((program) => sizeOf(program) === least);
  const minDepth = smallest.reduce((depth, program) => Math.min(depth, depthOf(program)), Infinity);
  const isUseful = (program: Program) => sizeOf(program) === least + 1 && (least <= 3 || depthOf(program) < minDepth);
  const candidates = [...smallest, ...(least > 1 ? programs.filter(isUseful) : [])];
  const chosen: Program[] = [];
  const known = new Set<number>();
  const merit = (program: Program) =>
    gateFunctions(program).filter((truth) => !known.has(truth)).length -
    (chosen.length === 1 ? 50 * depthOf(program) : 1.5 * depthOf(program) + 20 * sizeOf(program));
  while (chosen.length < KEPT[Math.min(least, KEPT.length - 1)] && candidates.length > 0) {
    const merits = candidates.map(merit);
    const [best] = candidates.splice(merits.indexOf(merits.reduce((a, b) => Math.max(a, b))), 1);
    chosen.push(best);
    for (const truth of gateFunctions(best)) known.add(truth);
  }
  return chosen;
}

/** The program with one gate rebuilt from two other signals or new gates; undefined if the sample has no such pair. */
function neighbourOf(program: Program, random: Random): Program | undefined {
  const size = sizeOf(program);
  const node = FIRST_GATE + random.below(size);
  const output = program[2 * size];
  const values = simulate(program);
  const care = values[output] ^ simulate(program, node)[output];
  const negated = random.below(2);
  const ones = values[2 * node + negated] & care;
  const signals = signalsOutsideFanout(program, node);
  const gates = program.slice(0, -1);
  const pool = signals.filter((literal) => (ones & ~values[literal]) === 0);
  for (let sample = 0; sample < SAMPLED_GATES; sample++) {
    const a = random.pick(signals);
    const b = random.pick(signals);
    const truth = values[a] & values[b];
    if ((ones & truth) !== 0 && (ones & ~truth) !== 0) continue;
    pool.push(values.length + ((ones & truth) === 0 ? 1 : 0));
    gates.push(a, b);
    values.push(truth, truth ^ ONES);
  }
  for (let attempt = 0; attempt < 30 && pool.length > 0; attempt++) {
    const a = random.pick(pool);
    const b = random.pick(pool);
    if ((values[a] & values[b] & care) !== ones) continue;
    gates.push(a, b);
    return rebuilt(gates, output, node, values.length + negated);
  }
  return undefined;
}

function signalsOutsideFanout(program: Program, node: number): number[] {
  let fanout = 1 << node;
  const signals = [2, 3, 4, 5, 6, 7, 8, 9];
  for (let gate = 0; gate < sizeOf(program); gate++) {
    const self = FIRST_GATE + gate;
    if (fanout & ((1 << (program[2 * gate] >> 1)) | (1 << (program[2 * gate + 1] >> 1)))) fanout |= 1 << self;
    else if (self !== node) signals.push(2 * self, 2 * self + 1);
  }
  return signals;
}

/** What the output needs once `literal` stands for `node`, with gates of equal function merged. */
function rebuilt(gates: number[], output: number, node: number, literal: number): Program {
  const program: Program = [];
  const values = simulate([0]);
  const images = [0, 2, 4, 6, 8];
  const copy = (old: number): number => {
    const at = 2 * ((old >> 1) - FIRST_GATE);
    images[old >> 1] ??= old >> 1 === node ? copy(literal) : and(copy(gates[at]), copy(gates[at + 1]));
    return images[old >> 1] ^ (old & 1);
  };
  const and = (a: number, b: number): number => {
    const truth = values[a] & values[b];
    if (!values.includes(truth)) {
      program.push(a, b);
      values.push(truth, truth ^ ONES);
    }
    return values.indexOf(truth);
  };
  const root = copy(output);
  const hasUnusedGate = countUsed(program, root) < program.length / 2;
  return hasUnusedGate ? rebuilt(program, root, -1, 0) : [...program, root];
}

function countUsed(gates: number[], root: number): number {
  return new Set([...gates, root].map((literal) => literal >> 1).filter((node) => node >= FIRST_GATE)).size;
}

function shannonProgram(truth: number): Program {
  const aig = new Aig(4);
  const expand = (variable: number, row: number): number =>
    variable < 0
      ? (truth >> row) & 1
      : aig.mux(aig.input(variable), expand(variable - 1, row + (1 << variable)), expand(variable - 1, row));
  const output = expand(3, 0);
  const gates: number[] = [];
  for (let node = FIRST_GATE; node < aig.nodeCount; node++) gates.push(aig.fanin0[node], aig.fanin1[node]);
  return rebuilt(gates, output, -1, 0);
}

/** The truth table of every literal, with the value of node `flipped` inverted. */
export function simulate(program: Program, flipped = -1): number[] {
  const values = [0, ONES];
  for (let input = 0; input < 4; input++) values.push(VARIABLE_WORDS[input] & ONES, ~VARIABLE_WORDS[input] & ONES);
  for (let gate = 0; gate < sizeOf(program); gate++) {
    const truth =
      (values[program[2 * gate]] & values[program[2 * gate + 1]]) ^ (FIRST_GATE + gate === flipped ? ONES : 0);
    values.push(truth, truth ^ ONES);
  }
  return values;
}

function gateFunctions(program: Program): number[] {
  return simulate(program).filter((truth, literal) => literal >= 2 * FIRST_GATE && (truth & 1) === 0);
}

function keyOf(program: Program): string {
  return gateFunctions(program).sort().join();
}

function sizeOf(program: Program): number {
  return program.length >> 1;
}

function depthOf(program: Program): number {
  const levels = [0, 0, 0, 0, 0];
  for (let at = 0; at + 1 < program.length; at += 2) {
    levels.push(1 + Math.max(levels[program[at] >> 1], levels[program[at + 1] >> 1]));
  }
  return levels[levels.length - 1];
}

function encode(program: Program): string {
  return program.map((literal) => literal.toString(36)).join('');
}
