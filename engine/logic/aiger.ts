import { holdsState, isThreeState } from '../design/master.ts';
import type { Model } from '../design/model.ts';
import type { Aiger } from '../formats/aiger/read.ts';
import { range } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';
import { Aig, FALSE, isNegated, literalOf, nodeOf } from './aig.ts';
import { networkOf } from './lower.ts';
import { clocksOf, type LogicNetwork } from './network.ts';

/**
 * A flat circuit as AIGER holds it, with its ports and registers in order and by name. Its clock stays an input, which
 * nothing reads. A register without an initial value starts at 0, and don't-cares are left out.
 */
export function aigerOf(model: Model): Aiger {
  const driver = model.cells().find((cell) => isThreeState(model.master(cell)));
  if (driver !== undefined) throw new InputError('AIGER has no three-state driver', model.locationOf(driver));
  const network = networkOf(model);
  const { registers, entity } = network;
  const stateCells = model.cells().filter((cell) => holdsState(model.master(cell)));
  const odd = registerBeyondOneClock(network);
  if (odd !== undefined) {
    const cause = `AIGER has only plain flip-flops on one edge of one clock input, and ${registers[odd].name} is not one`;
    throw new InputError(cause, model.locationOf(stateCells[odd]));
  }
  // The network stores a register that starts at 1 inverted.
  const initials = stateCells.map((cell) => {
    const master = model.master(cell);
    return Number(master.kind === 'register' && master.initial === 1);
  });
  const [inputCount, outputCount] = [entity.inputNames.length, entity.outputNames.length];
  const whole = new Aig(network.aig.inputCount);
  const inputs = whole.inputLiterals().map((literal, k) => literal ^ (initials[k - inputCount] ?? 0));
  const roots = whole.append(network.aig, inputs).slice(0, outputCount + registers.length);
  for (const [k, literal] of roots.entries()) whole.outputs.push(literal ^ (initials[k - outputCount] ?? 0));
  const aig = whole.compacted();
  const named = (kind: string, names: readonly string[]): [string, string][] =>
    names.map((name, k) => [kind + k, name]);
  const registerNames = registers.map(({ name }) => name);
  return {
    variableCount: aig.nodeCount - 1,
    inputs: range(inputCount).map((input) => aig.input(input)),
    latches: initials.map((one, k) => [aig.input(inputCount + k), aig.outputs[outputCount + k], ...(one ? [1] : [])]),
    outputs: aig.outputs.slice(0, outputCount),
    ands: range(aig.andCount).flatMap((gate) => {
      const node = aig.firstAnd + gate;
      return [literalOf(node), aig.fanin0[node], aig.fanin1[node]];
    }),
    symbols: new Map([
      ...named('i', entity.inputNames),
      ...named('l', registerNames),
      ...named('o', entity.outputNames),
    ]),
  };
}

function registerBeyondOneClock(network: LogicNetwork): number | undefined {
  const clocks = clocksOf(network);
  const odd = network.registers.findIndex(
    ({ levelSensitive, asynchronous }, k) =>
      levelSensitive || asynchronous || clocks[k] !== clocks[0] || nodeOf(clocks[k]) > network.entity.inputNames.length,
  );
  return odd < 0 ? undefined : odd;
}

/** The input and the edge that AIGER's one unnamed clock stands for, if the network has just one and names it. */
export function soleClockOf(network: LogicNetwork): { input: number; isFalling: boolean } | undefined {
  const [clock = FALSE] = clocksOf(network);
  if (nodeOf(clock) === 0 || registerBeyondOneClock(network) !== undefined) return undefined;
  return { input: nodeOf(clock) - 1, isFalling: isNegated(clock) };
}
