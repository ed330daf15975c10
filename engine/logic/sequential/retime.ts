/** Changes to a machine's registers that keep its behaviour. */
import { range } from '../../support/arrays.ts';
import { Aig, nodeOf, translate } from '../aig.ts';
import type { Machine } from '../network.ts';
import { simulateRows } from '../sat/patterns.ts';

/** With the 0 or 1 that each register starts at. */
export interface StartedMachine extends Machine {
  readonly state: readonly number[];
}

export function nextStatesOf({ aig, portCount, outputCount }: Machine): number[] {
  return aig.outputs.slice(outputCount, outputCount + aig.inputCount - portCount);
}

/**
 * Adds registers, before the others, that always hold the values of some literals, which must depend on registers alone.
 * `substitute` may then give a node another literal, made of the new registers.
 */
export function withShadows(
  machine: StartedMachine,
  literals: readonly number[],
  substitute: (node: number, shadows: readonly number[], aig: Aig) => number | undefined,
): StartedMachine {
  const { aig: old, portCount, outputCount, state } = machine;
  const aig = new Aig(old.inputCount + literals.length, 2 * old.andCount);
  const shadows = literals.map((_, k) => aig.input(portCount + k));
  const images = new Int32Array(old.nodeCount);
  for (let node = 1; node < old.nodeCount; node++) {
    images[node] =
      substitute(node, shadows, aig) ??
      (old.isAnd(node)
        ? aig.and(translate(images, old.fanin0[node]), translate(images, old.fanin1[node]))
        : aig.input(node - 1 + (node > portCount ? literals.length : 0)));
  }
  const nexts = nextStatesOf(machine).map((next) => translate(images, next));
  const ahead = aig.append(old.withOutputs(literals), [...range(portCount).map((port) => aig.input(port)), ...nexts]);
  const outputs = old.outputs.slice(0, outputCount).map((output) => translate(images, output));
  const values = new Int32Array(old.nodeCount);
  values.set(
    state.map((bit) => -bit),
    portCount + 1,
  );
  simulateRows(old, values, 1);
  const starts = literals.map((literal) => translate(values, literal) & 1);
  return {
    aig: aig.withOutputs([...outputs, ...ahead, ...nexts]),
    portCount,
    outputCount,
    state: [...starts, ...state],
  };
}

/** Forward retiming: a register takes the place of each of these nodes. */
export function retimedTo(machine: StartedMachine, nodes: readonly number[]): StartedMachine {
  const places = new Map(nodes.map((node, k) => [node, k]));
  return withShadows(
    machine,
    nodes.map((node) => 2 * node),
    (node, shadows) => shadows[places.get(node) ?? -1],
  );
}

/** 1 for each node that depends on nothing but the first so many registers. */
export function stateNodesOf({ aig, portCount }: Machine, count = aig.inputCount - portCount): Uint8Array {
  const isOfState = new Uint8Array(aig.nodeCount).fill(1, portCount + 1, portCount + 1 + count);
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    isOfState[node] = isOfState[nodeOf(aig.fanin0[node])] & isOfState[nodeOf(aig.fanin1[node])];
  }
  return isOfState;
}

/** Moves the registers as far forward as they go in one step. Two retimings of one circuit grow more alike by it. */
export function retimedForward(machine: StartedMachine): StartedMachine {
  const { aig, outputCount } = machine;
  const isOfState = stateNodesOf(machine);
  const frontier = new Set([...aig.outputs.slice(0, outputCount), ...nextStatesOf(machine)].map(nodeOf));
  for (let node = aig.firstAnd; node < aig.nodeCount; node++) {
    if (!isOfState[node]) frontier.add(nodeOf(aig.fanin0[node])).add(nodeOf(aig.fanin1[node]));
  }
  return trimmed(
    retimedTo(
      machine,
      [...frontier].filter((node) => aig.isAnd(node) && isOfState[node]),
    ),
  );
}

/** Without the registers that no output depends on. */
export function trimmed(machine: StartedMachine): StartedMachine {
  const { aig: old, portCount, outputCount, state } = machine;
  const nexts = nextStatesOf(machine);
  const outputs = old.outputs.slice(0, outputCount);
  const cone = sequentialConeOf(machine, outputs);
  const kept = range(nexts.length).filter((k) => cone.has(portCount + 1 + k));
  const aig = new Aig(portCount + kept.length, old.andCount);
  const inputs = range(old.inputCount).map((input) => (input < portCount ? aig.input(input) : 0));
  for (const [place, k] of kept.entries()) inputs[portCount + k] = aig.input(portCount + place);
  for (const literal of aig.append(old.withOutputs([...outputs, ...kept.map((k) => nexts[k])]), inputs))
    aig.outputs.push(literal);
  return { aig, portCount, outputCount, state: kept.map((k) => state[k]) };
}

/** The nodes behind some literals, through registers too, the nearest first. */
export function sequentialConeOf({ aig, portCount, outputCount }: Machine, literals: readonly number[]): Set<number> {
  const cone = new Set(literals.map(nodeOf));
  for (const node of cone) {
    if (aig.isAnd(node)) cone.add(nodeOf(aig.fanin0[node])).add(nodeOf(aig.fanin1[node]));
    else if (node > portCount) cone.add(nodeOf(aig.outputs[outputCount + node - portCount - 1]));
  }
  return cone;
}
