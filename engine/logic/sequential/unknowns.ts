/**
 * What a gate-level simulator knows of a circuit as it leaves reset. Logic that is right in two values can still turn a
 * known value into an x, and then the netlist never starts up in simulation; passes guard against that with these vectors.
 */
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { type LogicNetwork, registerOutputsOf } from '../network.ts';
import type { ResetInput } from '../resets.ts';
import type { TernaryRows } from '../simulation/sampled-aig.ts';
import { propagateTernary } from '../ternary.ts';

const RESET_CYCLES = 8;
/** The cycles of the reset that are kept, a word each. */
const KEPT_CYCLES = [0, 1, 2, 4];
const TYPICAL_WORDS = 4;

export interface Unknowns {
  /** The first cycles of the reset. */
  readonly resetting: TernaryRows;
  /** Typical states, with an x in every register that the reset leaves open. */
  readonly running: TernaryRows;
  /** The same, with an x in only some of those: in all the bits of a bus, or in none. */
  readonly partlyWritten: TernaryRows;
}

/** `typical` has a row for each input of the network's AIG. A register with an initial value counts as known. */
export function unknownsOf(
  network: LogicNetwork,
  resets: readonly ResetInput[],
  typical: readonly Int32Array[],
): Unknowns {
  const { aig, entity, registers } = network;
  const portCount = entity.inputNames.length;
  const places = registerOutputsOf(network);
  const random = new Random(1);
  const rowsOf = (words: number): Int32Array[] => range(aig.inputCount).map(() => new Int32Array(words));
  const resetting = { ones: rowsOf(KEPT_CYCLES.length), zeros: rowsOf(KEPT_CYCLES.length) };
  let states = registers.map(({ startsUnknown }) => [0, startsUnknown ? 0 : -1]);
  for (let cycle = 0; cycle < RESET_CYCLES; cycle++) {
    const ports = range(portCount).map(() => random.word());
    for (const { input, active } of resets) ports[input] = -active;
    const rails = [...ports.map((word) => [word, ~word]), ...states];
    const kept = KEPT_CYCLES.indexOf(cycle);
    for (const [input, [one, zero]] of kept < 0 ? [] : rails.entries()) {
      [resetting.ones[input][kept], resetting.zeros[input][kept]] = [one, zero];
    }
    const isOne = new Int32Array(2 * aig.nodeCount);
    isOne.set([0, -1, ...rails.flat()]);
    propagateTernary(aig, isOne);
    states = places.map(({ next }) => [isOne[aig.outputs[next]], isOne[aig.outputs[next] ^ 1]]);
  }
  const withUnknowns = (maskOf: (name: string) => Int32Array): TernaryRows => {
    const masks = range(aig.inputCount).map((input) => {
      const [one, zero] = states[input - portCount] ?? [-1, 0];
      return (one | zero) === -1 ? undefined : maskOf(registers[input - portCount].name);
    });
    const rail = (flip: number): Int32Array[] =>
      typical.map((row, input) =>
        row.slice(0, TYPICAL_WORDS).map((word, k) => (word ^ flip) & (masks[input]?.[k] ?? -1)),
      );
    return { ones: rail(0), zeros: rail(-1) };
  };
  const written = new Map<string, Int32Array>();
  return {
    resetting,
    running: withUnknowns(() => new Int32Array(TYPICAL_WORDS)),
    partlyWritten: withUnknowns((name) => {
      const bus = name.replace(/\[\d+\]$/, '');
      if (!written.has(bus))
        written.set(
          bus,
          new Int32Array(TYPICAL_WORDS).map(() => random.word() | random.word()),
        );
      return written.get(bus) as Int32Array;
    }),
  };
}
