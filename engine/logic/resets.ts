import type { Entity } from '../design/model.ts';
import { range } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';
import { nearestName } from '../support/nearest-name.ts';
import { TRUE } from './aig.ts';
import { type LogicNetwork, machineOf, registerOutputsOf } from './network.ts';
import { sequentialConeOf } from './sequential/retime.ts';
import { propagateTernary } from './ternary.ts';

/** An input, by its place in `entity.inputNames`, that resets while it has the value `active`. */
export interface ResetInput {
  readonly input: number;
  readonly active: 0 | 1;
}

const RESET_NAME = /rst|(?<!p)reset|(^|[^a-z])(n?res[nb]?|n?clr[nb]?|por[nb]?)($|[^a-z])/i;
const NOT_A_RESET_NAME = /burst|first|worst/i;
/** Enough for a reset to pass a synchroniser. */
const MAX_CYCLES = 5;
const INPUTS_PER_WORD = 16;

/** What holding one input at one value does, whatever the other inputs and the first state are. */
interface Effect extends ResetInput {
  /** The registers that become constant. */
  readonly forced: number[];
  /** It works a clear or a preset. */
  isAsynchronous: boolean;
}

/**
 * Finds resets by three-valued simulation. They are the inputs that work an asynchronous clear or preset, and those that
 * are named like a reset and force a register. Failing both, and with `guess`, it is the input that forces the most
 * registers on feedback loops, if those are at least half of them.
 */
export function findResets(network: LogicNetwork, { guess = true } = {}): ResetInput[] {
  const { entity, aig, registers } = network;
  if (registers.length === 0) return [];
  const places = registerOutputsOf(network);
  const isNamed = (input: number): boolean =>
    RESET_NAME.test(entity.inputNames[input]) && !NOT_A_RESET_NAME.test(entity.inputNames[input]);
  const controls = places.flatMap((place) => place.controls.map((output) => aig.outputs[output]));
  const behindControls = sequentialConeOf(machineOf(network), controls);
  const inputs = range(entity.inputNames.length).filter((input) => !entity.inputNames[input].includes('/'));
  const suspects = inputs.filter((input) => isNamed(input) || behindControls.has(input + 1));
  const found = effectsOf(network, suspects).flatMap(([low, high]) => {
    const strength = (effect: Effect): number => Number(effect.isAsynchronous) * aig.nodeCount + effect.forced.length;
    if (strength(low) === strength(high)) return [];
    const effect = strength(low) > strength(high) ? low : high;
    return effect.isAsynchronous || isNamed(effect.input) ? [effect] : [];
  });
  if (found.length === 0 && guess) {
    const isOnLoop = registersOnLoops(network);
    let most = isOnLoop.filter(Boolean).length / 2 - 0.25;
    for (const effect of most > 0 ? effectsOf(network, inputs).flat() : []) {
      const count = effect.forced.filter((register) => isOnLoop[register]).length;
      if (count > most) [most, found[0]] = [count, effect];
    }
  }
  return found.map(({ input, active }) => ({ input, active }));
}

/** Resets that the user has named. */
export function resetInputsOf(
  { name, inputNames }: Entity,
  resets: readonly { readonly port: string; readonly active: 0 | 1 }[],
): ResetInput[] {
  return resets.map(({ port, active }) => {
    if (inputNames.includes(port)) return { input: inputNames.indexOf(port), active };
    const hint = inputNames.length > 0 ? `; did you mean ${nearestName(port, inputNames)}?` : '';
    throw new InputError(`the reset ${port} is not an input of ${name}${hint}`);
  });
}

/** For each input, the effects of 0 and of 1. Each has one bit of a word, so 32 are simulated at once. */
function effectsOf(network: LogicNetwork, inputs: readonly number[]): [Effect, Effect][] {
  const { entity, aig } = network;
  const places = registerOutputsOf(network);
  const effects: [Effect, Effect][] = [];
  for (let first = 0; first < inputs.length; first += INPUTS_PER_WORD) {
    const batch = inputs.slice(first, first + INPUTS_PER_WORD);
    /** By literal: the lanes in which it is known to be 1. */
    const isOne = new Int32Array(2 * aig.nodeCount);
    isOne[TRUE] = -1;
    for (const [k, input] of batch.entries()) {
      for (const value of [0, 1]) isOne[aig.input(input) ^ 1 ^ value] = 1 << (2 * k + value);
    }
    const stateOf = (register: number): number => aig.input(entity.inputNames.length + register);
    for (let cycle = 0, hasChanged = true; cycle < MAX_CYCLES && hasChanged; cycle++) {
      propagateTernary(aig, isOne);
      const nexts = places.map(({ next }) => [isOne[aig.outputs[next]], isOne[aig.outputs[next] ^ 1]]);
      hasChanged = nexts.some(([one, zero], k) => one !== isOne[stateOf(k)] || zero !== isOne[stateOf(k) ^ 1]);
      for (const [k, rails] of nexts.entries()) isOne.set(rails, stateOf(k));
    }
    // What is constant in every lane is no effect of an input.
    const lanesOf = (literal: number): number => (isOne[literal] === -1 ? 0 : isOne[literal]);
    const controlled = places.reduce(
      (lanes, { controls }) => controls.reduce((any, output) => any | lanesOf(aig.outputs[output]), lanes),
      0,
    );
    const forced = places.map((_, k) => lanesOf(stateOf(k)) | lanesOf(stateOf(k) ^ 1));
    for (const [k, input] of batch.entries()) {
      const effectOf = (active: 0 | 1): Effect => {
        const lane = 1 << (2 * k + active);
        const registers = range(forced.length).filter((register) => forced[register] & lane);
        return { input, active, forced: registers, isAsynchronous: (controlled & lane) !== 0 };
      };
      effects.push([effectOf(0), effectOf(1)]);
    }
  }
  return effects;
}

/** Whether each register lies on a loop or between two: it is left when sources and sinks have been peeled off. */
function registersOnLoops({ entity, aig, registers }: LogicNetwork): boolean[] {
  const firstState = entity.inputNames.length + 1;
  const fanins = range(aig.nodeCount).map((node) => {
    if (aig.isAnd(node)) return [aig.fanin0[node] >> 1, aig.fanin1[node] >> 1];
    return node < firstState ? [] : [aig.outputs[entity.outputNames.length + node - firstState] >> 1];
  });
  const fanouts = fanins.map((): number[] => []);
  for (const [node, sources] of fanins.entries()) for (const source of sources) fanouts[source].push(node);
  const [fed, feeding] = [
    [fanins, fanouts],
    [fanouts, fanins],
  ].map(([before, after]) => {
    const degrees = before.map((edges) => edges.length);
    const peeled = range(aig.nodeCount).filter((node) => degrees[node] === 0);
    for (const node of peeled) for (const next of after[node]) if (--degrees[next] === 0) peeled.push(next);
    return degrees;
  });
  return registers.map((_, k) => fed[firstState + k] > 0 && feeding[firstState + k] > 0);
}
