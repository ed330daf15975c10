import type { BufferStage, StageGate } from '../../../engine/methods/joint-buffering/stage-network.ts';
import { range } from '../../../engine/support/arrays.ts';

/**
 * The networks of Lowe and Gulak's table II, rebuilt from its descriptions and gate counts, under the conditions of
 * their section VI. A cycle is taken as 1 ns, so that µW read as fJ a cycle.
 *
 * The paper's cell parameters were in a figure that we lack. These are ours, chosen to come near table II's power and
 * delay and the least size ratios of tables IV and V.
 */
interface CellParameters {
  readonly intrinsicNs: number;
  readonly nsPerFf: number;
  readonly energyFj: number;
}

const AND2: CellParameters = { intrinsicNs: 0.16, nsPerFf: 0.0024, energyFj: 1000 };
const XOR2: CellParameters = { intrinsicNs: 0.2, nsPerFf: 0.0024, energyFj: 1600 };
const SUM3: CellParameters = { intrinsicNs: 0.42, nsPerFf: 0.0036, energyFj: 2600 };
const CARRY3: CellParameters = { intrinsicNs: 0.3, nsPerFf: 0.0036, energyFj: 1600 };

const BUFFER = { inputFf: 15, leakageUw: 0, maxSize: 5 };
export const BICMOS_BUFFER: BufferStage = { ...BUFFER, intrinsicNs: 0.07, nsPerFf: 0.00125, energyFj: 380 };
export const CMOS_BUFFER: BufferStage = { ...BUFFER, intrinsicNs: 0.07, nsPerFf: 0.0024, energyFj: 300 };

/** V² at 5 V, as in (9). */
export const FJ_PER_FF = 25;
const INPUT_FF = 50;
const WIRE_FF = 10;
const OUTPUT_FF = 100;
const TOGGLES_A_CYCLE = 0.5;
const MAX_SIZE = 5;

/** A network input. */
const INPUT = -1;

class NetworkBuilder {
  readonly gates: { -readonly [Key in keyof StageGate]: StageGate[Key] }[] = [];

  /** A gate on a network input keeps the least size, so that the input's load is fixed. */
  add({ intrinsicNs, nsPerFf, energyFj }: CellParameters, ...signals: number[]): number {
    const sources = signals.filter((signal) => signal !== INPUT);
    for (const source of sources) this.gates[source].fixedLoadFf += WIRE_FF;
    this.gates.push({
      inputs: sources.map((source) => ({ source, intrinsicNs, inputFf: INPUT_FF })),
      startNs: intrinsicNs,
      nsPerFf,
      powerUw: energyFj * TOGGLES_A_CYCLE,
      maxSize: sources.length < signals.length ? 1 : MAX_SIZE,
      fixedLoadFf: 0,
      togglesPerNs: TOGGLES_A_CYCLE,
      canBeBuffered: true,
    });
    return this.gates.length - 1;
  }

  finish(outputs: readonly number[]): StageGate[] {
    for (const output of outputs) {
      this.gates[output].fixedLoadFf += OUTPUT_FF;
      this.gates[output].endNs = 0;
    }
    return this.gates;
  }
}

function parity(cell: CellParameters, width: number): StageGate[] {
  const network = new NetworkBuilder();
  const signals = range(16).map(() => INPUT);
  while (signals.length > 1) signals.push(network.add(cell, ...signals.splice(0, width)));
  return network.finish(signals);
}

function decoder(shape: 'balanced' | 'tree'): StageGate[] {
  const network = new NetworkBuilder();
  const cross = (left: number[], right: number[]): number[] =>
    left.flatMap((first) => right.map((second) => network.add(AND2, first, second)));
  const [a, b, c, d] = range(4).map(() => [network.add(AND2, INPUT), network.add(AND2, INPUT)]);
  return network.finish(shape === 'balanced' ? cross(cross(a, b), cross(c, d)) : cross(cross(cross(a, b), c), d));
}

/** Each of `skips` pairs of bits passes its carry in one step, for three more gates. OR is the same cell as AND. */
function adder(skips: number): StageGate[] {
  const network = new NetworkBuilder();
  const propagate = range(8).map(() => network.add(XOR2, INPUT, INPUT));
  const generate = range(8).map(() => network.add(AND2, INPUT, INPUT));
  const carryOf = (made: number, passed: number, carry: number): number =>
    network.add(AND2, made, network.add(AND2, passed, carry));
  const carries = [generate[0]];
  for (let bit = 1; bit < 8; bit++) {
    if (bit % 2 === 1 || bit > 2 * skips) carries.push(carryOf(generate[bit], propagate[bit], carries[bit - 1]));
    else {
      const made = carryOf(generate[bit], propagate[bit], generate[bit - 1]);
      carries.push(carryOf(made, network.add(AND2, propagate[bit], propagate[bit - 1]), carries[bit - 2]));
    }
  }
  const sums = range(7).map((bit) => network.add(XOR2, propagate[bit + 1], carries[bit]));
  return network.finish([propagate[0], ...sums, carries[7]]);
}

/** Braun's array. As in the paper, the partial products are inputs, but do not fix the size of what they feed. */
function multiplier(): StageGate[] {
  const network = new NetworkBuilder();
  const addBits = (...signals: number[]): { sum: number; carry: number } => {
    const inner = signals.filter((signal) => signal !== INPUT);
    const inputs = inner.length > 0 ? inner : [INPUT];
    return { sum: network.add(SUM3, ...inputs), carry: network.add(CARRY3, ...inputs) };
  };
  const outputs: number[] = [];
  let row = range(7).map(() => ({ sum: INPUT, carry: INPUT }));
  for (let level = 0; level < 7; level++) {
    row = row.map(({ carry }, bit, above) => addBits(carry, above[bit + 1]?.sum ?? INPUT));
    outputs.push(row[0].sum);
  }
  let ripple = INPUT;
  for (const [bit, { carry }] of row.entries()) {
    const added = addBits(carry, row[bit + 1]?.sum ?? INPUT, ripple);
    outputs.push(added.sum);
    ripple = added.carry;
  }
  return network.finish([...outputs, ripple]);
}

export const NETWORKS: Readonly<Record<string, () => StageGate[]>> = {
  par16a: () => parity(SUM3, 3),
  par16b: () => parity(XOR2, 2),
  dec16a: () => decoder('balanced'),
  dec16b: () => decoder('tree'),
  add8d: () => adder(0),
  add8c: () => adder(1),
  add8b: () => adder(2),
  add8a: () => adder(3),
  mult8a: multiplier,
};
