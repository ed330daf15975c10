import { Aig, FALSE, isNegated, nodeOf } from '../logic/aig.ts';
import { clocksOf, type LogicNetwork } from '../logic/network.ts';
import { ADDED_CLOCK, matchPorts, type PortMatch } from './ports.ts';

/** Two networks with the same inputs and outputs in the same order, in which every register has a clock. */
export interface Alignment {
  readonly reference: LogicNetwork;
  readonly candidate: LogicNetwork;
  /** The reference's inputs, and one more that stands for an implicit clock. */
  readonly inputCount: number;
  readonly portsMatchedBy: PortMatch['by'];
}

export function align(reference: LogicNetwork, candidate: LogicNetwork): Alignment {
  const portCount = reference.entity.inputNames.length;
  const hasImplicitClock = reference.registers.some((register) => register.implicitClock);
  const addedClock = hasImplicitClock ? clockOnlyInput(candidate) : undefined;
  const ports = matchPorts(reference.entity, candidate.entity, addedClock);
  const candidateInputs = ports.inputs.map((input) => (input === ADDED_CLOCK ? portCount : input));

  // Without an added port, an implicit clock is whichever input clocks the other circuit.
  const borrowed = hasImplicitClock ? candidateInputs[firstClockInput(candidate) ?? -1] : firstClockInput(reference);
  const implicitClock = ports.inputs.includes(ADDED_CLOCK) ? portCount : (borrowed ?? portCount);
  const inputCount = portCount + 1;
  const own = { inputs: reference.entity.inputNames.map((_, k) => k), outputs: ports.outputs.map((_, k) => k) };
  return {
    reference: rewired(reference, { ...own, inputCount, implicitClock }),
    candidate: rewired(candidate, { inputs: candidateInputs, outputs: ports.outputs, inputCount, implicitClock }),
    inputCount,
    portsMatchedBy: ports.by,
  };
}

function firstClockInput(network: LogicNetwork): number | undefined {
  const isPort = (clock: number): boolean =>
    clock !== FALSE && !isNegated(clock) && nodeOf(clock) <= network.entity.inputNames.length;
  const clock = clocksOf(network).find(isPort);
  return clock === undefined ? undefined : nodeOf(clock) - 1;
}

/** The last input that clocks a register, or else the last input, which may be a clock that nothing needs. */
function clockOnlyInput(network: LogicNetwork): number {
  const portCount = network.entity.inputNames.length;
  const ports = clocksOf(network)
    .map(nodeOf)
    .filter((node) => node >= 1 && node <= portCount);
  return ports.length > 0 ? ports.reduce((a, b) => Math.max(a, b)) - 1 : portCount - 1;
}

interface Wiring {
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
  readonly inputCount: number;
  readonly implicitClock: number;
}

function rewired(network: LogicNetwork, { inputs, outputs, inputCount, implicitClock }: Wiring): LogicNetwork {
  const { registers } = network;
  const copy = (old: Aig): Aig => {
    const aig = new Aig(inputCount + registers.length, old.andCount);
    const literals = aig.append(
      old,
      [...inputs, ...registers.map((_, k) => inputCount + k)].map((input) => aig.input(input)),
    );
    for (const literal of [...outputs.map((output) => literals[output]), ...literals.slice(outputs.length)])
      aig.outputs.push(literal);
    return aig;
  };
  const aig = copy(network.aig);
  for (const [k, register] of registers.entries()) {
    if (register.implicitClock) aig.outputs[outputs.length + registers.length + k] = aig.input(implicitClock);
  }
  return { ...network, aig, dontCare: network.dontCare && copy(network.dontCare) };
}
