/** Two circuits side by side, as one machine whose outputs tell where they differ. */
import { clockInputsOf } from '../analysis/simulation/cycle-network.ts';
import { Entity } from '../design/model.ts';
import { scalarPorts } from '../design/ports.ts';
import { Aig, FALSE, isNegated, nodeOf, not, TRUE, translate } from '../logic/aig.ts';
import { clocksOf, type LogicNetwork, type Machine, registerOutputsOf } from '../logic/network.ts';
import { Phases } from '../logic/phases.ts';
import { range } from '../support/arrays.ts';
import { ADDED_CLOCK, matchPorts, type PortMatch } from './ports.ts';
import type { Reference } from './reference.ts';

/**
 *     ports:      the reference's inputs | an implicit clock | one for each loose register
 *     registers:  the reference's        | the candidate's   | in steps, the inputs of the step before
 *     outputs:    whether each differs   | next states       | what the reference gives on each
 */
export interface Product extends Machine {
  readonly reference: LogicNetwork;
  readonly aliases: readonly (readonly string[])[];
  readonly candidate: LogicNetwork;
  /** The candidate's logic alone, on the same inputs. */
  candidateLogic(): Aig;
  readonly portsMatchedBy: PortMatch['by'];
  /** With the implicit clock. */
  readonly inputCount: number;
  /** The reference's registers that may be given an x. While that happens, a port of its own inverts each one's data. */
  readonly loose: readonly number[];
  /** If one edge of one input clocks every register and does nothing else, its literal. A step is then a cycle. */
  readonly clock: number | undefined;
  /** Otherwise the clocks are inputs like the others, and any input may change in any step. */
  readonly clockInputs: readonly number[];
}

export function productOf({ network: reference, unknowns, aliases = [] }: Reference, candidate: LogicNetwork): Product {
  const { inputNames, outputNames } = reference.entity;
  const { inputs: wiring, outputs, by, implicitClock } = wiringOf(reference, candidate);
  const [inputCount, outputCount] = [inputNames.length + 1, outputNames.length];
  const loose = range(reference.registers.length).filter((k) => unknowns.outputs[outputCount + k] !== FALSE);
  const portCount = inputCount + loose.length;
  const registers = [...reference.registers, ...candidate.registers];

  const both = new Aig(portCount + registers.length, reference.aig.andCount + candidate.aig.andCount);
  const inputs = both.inputLiterals();
  const states = inputs.slice(portCount);
  const ownInputs = [...inputs.slice(0, inputNames.length), ...states.slice(0, reference.registers.length)];
  const [expected, isUnknown] = [both.append(reference.aig, ownInputs), both.append(unknowns, ownInputs)];
  const found = both.append(candidate.aig, [
    ...wiring.map((input) => inputs[input]),
    ...states.slice(reference.registers.length),
  ]);
  const pins = [reference, candidate].flatMap((network, side) => {
    const literals = side === 0 ? expected : found;
    return registerOutputsOf(network).map(({ clock, data, controls }, k) => ({
      clock: network.registers[k].implicitClock ? inputs[implicitClock] : literals[clock],
      data: literals[data],
      controls: controls.map((output) => literals[output]),
    }));
  });
  for (const [port, k] of loose.entries()) {
    pins[k].data = both.xor(pins[k].data, both.and(isUnknown[outputCount + k], inputs[inputCount + port]));
  }
  const differences = outputs.map((own, k) => both.and(both.xor(expected[k], found[own]), not(isUnknown[k])));
  const nexts = pins.map(({ data, controls: [clear = FALSE, preset = FALSE] }) =>
    both.and(not(clear), both.or(preset, data)),
  );
  const asynchronous = pins.flatMap(({ data, controls }) => (controls.length > 0 ? [data, ...controls] : []));
  for (const literal of [differences, nexts, pins.map(({ clock }) => clock), asynchronous].flat())
    both.outputs.push(literal);
  const names = (count: number): string[] => range(count).map((k) => inputNames[k] ?? '');
  const network = {
    entity: new Entity('product', scalarPorts(names(portCount), names(outputCount))),
    aig: both,
    registers: registers.map((register) => ({ ...register, implicitClock: false })),
  };

  const clock = pins[0]?.clock;
  const isOneEdge =
    clock > TRUE &&
    nodeOf(clock) <= inputCount &&
    pins.every((pin, k) => pin.clock === clock && !registers[k].levelSensitive);
  const inCycles =
    pins.length === 0 ||
    (isOneEdge && both.withOutputs([...differences, ...nexts]).referenceCounts()[nodeOf(clock)] === 0);
  const aig = new Aig(both.inputCount + (inCycles ? 0 : inputCount), both.andCount);
  const all = aig.inputLiterals();
  const [ports, held, earlier] = [
    all.slice(0, portCount),
    all.slice(portCount, both.inputCount),
    all.slice(both.inputCount),
  ];
  const phases = new Phases(network, aig);
  const now = inCycles
    ? phases.first(ports, held)
    : phases.after(phases.first([...earlier, ...ports.slice(inputCount)], held), ports);
  const imagesOf = (literals: readonly number[]): number[] => literals.map((literal) => translate(now, literal));
  const nextStates = inCycles ? imagesOf(nexts) : [...imagesOf(states), ...ports.slice(0, inputCount)];
  return {
    aig: aig.withOutputs([...imagesOf(differences), ...nextStates, ...imagesOf(expected.slice(0, outputCount))]),
    portCount,
    outputCount,
    reference,
    aliases,
    candidate,
    candidateLogic: () => both.withOutputs(found),
    portsMatchedBy: by,
    inputCount,
    loose,
    clock: inCycles ? clock : undefined,
    clockInputs: inCycles ? [] : clockInputsOf(network),
  };
}

/** Inputs are numbered as the reference's, with one more for an implicit clock. */
function wiringOf(reference: LogicNetwork, candidate: LogicNetwork): PortMatch & { implicitClock: number } {
  const portCount = reference.entity.inputNames.length;
  const hasImplicitClock = reference.registers.some((register) => register.implicitClock);
  const ports = matchPorts(
    reference.entity,
    candidate.entity,
    hasImplicitClock ? addedInput(reference, candidate) : undefined,
  );
  const inputs = ports.inputs.map((input) => (input === ADDED_CLOCK ? portCount : input));
  // Without an added port, an implicit clock is whichever input clocks the other circuit.
  const borrowed = hasImplicitClock ? inputs[clockPortsOf(candidate)[0] ?? -1] : clockPortsOf(reference)[0];
  return { ...ports, inputs, implicitClock: ports.inputs.includes(ADDED_CLOCK) ? portCount : (borrowed ?? portCount) };
}

/** The inputs whose edges clock a register, the rising ones first. */
function clockPortsOf(network: LogicNetwork): number[] {
  const clocks = [...new Set(clocksOf(network))].filter(
    (clock) => clock > TRUE && nodeOf(clock) <= network.entity.inputNames.length,
  );
  return clocks.sort((a, b) => Number(isNegated(a)) - Number(isNegated(b))).map((clock) => nodeOf(clock) - 1);
}

/** The one input with a new name; else the last that clocks a register, or the last, which may be a clock that nothing needs. */
function addedInput(reference: LogicNetwork, candidate: LogicNetwork): number {
  const { inputNames } = candidate.entity;
  const known = new Set(reference.entity.inputNames);
  const added = inputNames.filter((name) => !known.has(name));
  const clocks = clockPortsOf(candidate);
  return added.length === 1
    ? inputNames.indexOf(added[0])
    : clocks.length > 0
      ? Math.max(...clocks)
      : inputNames.length - 1;
}
