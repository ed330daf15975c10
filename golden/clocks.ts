import { Aig, not } from '../engine/logic/aig.ts';
import type { LogicNetwork } from '../engine/logic/network.ts';

/** A network that, clocked in every step, acts as `network` does when each register follows its own clock. */
export function withClocksAsInputs(network: LogicNetwork): LogicNetwork {
  const { entity, registers } = network;
  const aig = new Aig(network.aig.inputCount + registers.length);
  const literals = aig.append(network.aig);
  const outputCount = entity.outputNames.length;
  const clocks = literals.slice(outputCount + registers.length, outputCount + 2 * registers.length);
  const stateOf = (k: number): number => aig.input(entity.inputNames.length + k);
  const nextStates = registers.map(({ levelSensitive }, k) => {
    const wasLow = stateOf(registers.length + k);
    return aig.mux(levelSensitive ? clocks[k] : aig.and(clocks[k], wasLow), literals[outputCount + k], stateOf(k));
  });
  for (const literal of [...literals.slice(0, outputCount), ...nextStates, ...clocks.map(not), ...clocks, ...clocks]) {
    aig.outputs.push(literal);
  }
  const plain = registers.map((register) => ({ ...register, asynchronous: false }));
  return { entity, aig, registers: [...plain, ...plain] };
}
