import { Aig, FALSE } from '../logic/aig.ts';
import { registerOutputsOf } from '../logic/network.ts';
import type { Alignment } from './alignment.ts';
import type { Cosimulation } from './cosimulation.ts';
import type { Counterexample } from './verdict.ts';

const UNPAIRED = -1;

/**
 * For each register of the candidate, one of the reference that held the same values in simulation: its
 * namesake if that will do, else the one in its place, else the first.
 */
export function pairRegisters(
  { reference, candidate }: Alignment,
  { traces: [expected, found] }: Cosimulation,
): number[] {
  const byName = new Map(reference.registers.map(({ name }, k) => [name, k]));
  const byTrace = new Map([...expected.states.entries()].reverse().map(([k, trace]) => [trace, k]));
  return candidate.registers.map(({ name }, k) => {
    const guesses = [byName.get(name), k, byTrace.get(found.states[k])];
    return guesses.find((guess) => guess !== undefined && expected.states[guess] === found.states[k]) ?? UNPAIRED;
  });
}

/**
 * Simulation clocks every register in every cycle, so clocks are checked apart: a register needs the clock, edge,
 * clear, preset and kind of one that holds the same values, or, if there is none, of any register of the reference.
 */
export function wronglyClocked(
  { reference, candidate }: Alignment,
  { traces: [expected, found] }: Cosimulation,
): Counterexample | undefined {
  const known = new Set(Array.from(expected.clocks, (clock, k) => `${expected.states[k]} ${clock}`));
  const [states, clocks] = [new Set(expected.states), new Set(expected.clocks)];
  const wrong = candidate.registers.find((_, k) =>
    states.has(found.states[k]) ? !known.has(`${found.states[k]} ${found.clocks[k]}`) : !clocks.has(found.clocks[k]),
  );
  return (
    wrong && {
      output: `the clocking of register ${wrong.name}`,
      expected: 1,
      inputNames: reference.entity.inputNames,
      vectors: [],
    }
  );
}

export interface Obligation {
  readonly expected: Aig;
  readonly found: Aig;
  readonly dontCare?: Aig;
}

/**
 * The combinational logic that must agree if paired registers hold equal values: the outputs, and each pair's
 * next state, clock, clear and preset. All registers start at 0, so by induction that proves the circuits equal.
 */
export function obligationOf({ reference, candidate, inputCount }: Alignment, pairs: readonly number[]): Obligation {
  const outputCount = reference.entity.outputNames.length;
  const width = inputCount + reference.registers.length + pairs.filter((pair) => pair === UNPAIRED).length;
  const paired = pairs.flatMap((pair, k) => (pair === UNPAIRED ? [] : [[pair, k]]));
  const places = [reference, candidate].map(registerOutputsOf);
  const select = (logic: Aig, side: number, inputs?: number[]): Aig => {
    const aig = new Aig(width, logic.andCount);
    const literals = aig.append(
      logic,
      inputs?.map((input) => aig.input(input)),
    );
    for (const literal of literals.slice(0, outputCount)) aig.outputs.push(literal);
    for (const pair of paired) {
      const { next, clock, controls } = places[side][pair[side]];
      aig.outputs.push(literals[next], literals[clock]);
      const hasControls = pair.some((register, own) => places[own][register].controls.length > 0);
      if (hasControls) aig.outputs.push(literals[controls[0]] ?? FALSE, literals[controls[1]] ?? FALSE);
    }
    return aig;
  };
  let spare = inputCount + reference.registers.length;
  const states = pairs.map((pair) => (pair === UNPAIRED ? spare++ : inputCount + pair));
  return {
    expected: select(reference.aig, 0),
    found: select(candidate.aig, 1, [...Array(inputCount).keys(), ...states]),
    dontCare: reference.dontCare && select(reference.dontCare, 0),
  };
}
