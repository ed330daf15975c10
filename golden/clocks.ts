import { Aig, isNegated, nodeOf, not } from '../engine/logic/aig.ts';
import { clocksOf, type LogicNetwork } from '../engine/logic/network.ts';
import { InputError } from '../engine/support/errors.ts';
import type { Golden } from './golden.ts';

function inputOf({ entity }: LogicNetwork, literal: number): number | undefined {
  const input = nodeOf(literal) - 1;
  return input >= 0 && input < entity.inputNames.length ? input : undefined;
}

/** The input that a netlist has gained for its source's implicit clock: a clock by a new name, else the last. */
export function addedClock(network: LogicNetwork, golden: Golden): number | undefined {
  if (!golden.implicitClock) return undefined;
  const { inputNames } = network.entity;
  const known = new Set(golden.inputNames);
  const newNames = inputNames.filter((name) => !known.has(name));
  if (newNames.length === 1) return inputNames.indexOf(newNames[0]);
  const clock = golden.clocking.kind === 'cycles' ? clocksOf(network)[0] : undefined;
  return (clock === undefined ? undefined : inputOf(network, clock)) ?? inputNames.length - 1;
}

/**
 * Refuses what simulating whole cycles cannot see: a register on the wrong signal or edge, or of the wrong kind.
 * `columns` gives the source's input for each of the netlist's.
 */
export function requireRightClocks(network: LogicNetwork, golden: Golden, columns: readonly number[]): void {
  const { registers, entity } = network;
  const { clocking } = golden;
  const clocks = clocksOf(network);
  const wrong = (name: string, cause: string): InputError => new InputError(`the netlist's register ${name} ${cause}`);
  for (const [k, { name, levelSensitive, implicitClock, asynchronous }] of registers.entries()) {
    if (clocking.kind === 'none') throw wrong(name, 'holds state, and the source has none');
    if (asynchronous && !golden.asynchronous) throw wrong(name, 'has a clear or preset that the source lacks');
    if (implicitClock && (!golden.implicitClock || clocking.kind === 'edges')) throw wrong(name, 'has no clock');
    if (clocking.kind !== 'cycles') continue;
    if (levelSensitive) throw wrong(name, 'is a latch, and the source has only flip-flops');
    if (implicitClock) continue;
    const input = inputOf(network, clocks[k]);
    if (input !== undefined && columns[input] === clocking.clock && isNegated(clocks[k]) === clocking.falling) continue;
    const found = input === undefined ? 'logic' : edgeName(isNegated(clocks[k]), entity.inputNames[input]);
    const wanted = edgeName(clocking.falling, golden.inputNames[clocking.clock] ?? 'the clock');
    throw wrong(name, `is clocked by ${found}, not by ${wanted}`);
  }
  if (golden.asynchronous && !registers.some((register) => register.asynchronous)) {
    throw new InputError("the netlist has lost the source's asynchronous clears and presets");
  }
}

function edgeName(falling: boolean, signal: string): string {
  return `the ${falling ? 'falling' : 'rising'} edge of ${signal}`;
}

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
