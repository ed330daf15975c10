import type { Entity } from '../design/model.ts';
import { InputError } from '../support/errors.ts';

/** The input of the candidate that stands for the reference's implicit clock. */
export const ADDED_CLOCK = -1;

export type PortNames = Pick<Entity, 'inputNames' | 'outputNames'>;

export interface PortMatch {
  readonly by: 'name' | 'position';
  /** For each input of the candidate, that of the reference, or ADDED_CLOCK. */
  readonly inputs: readonly number[];
  /** For each output of the reference, that of the candidate. */
  readonly outputs: readonly number[];
}

/**
 * Pairs ports by name, or else by position. `clockInput` is an input of the candidate that the reference may lack,
 * because its registers have an implicit clock.
 */
export function matchPorts(reference: PortNames, candidate: PortNames, clockInput?: number): PortMatch {
  const added = candidate.inputNames.length > reference.inputNames.length ? clockInput : undefined;
  const ownInputs = candidate.inputNames.filter((_, input) => input !== added);
  requireSameCount('inputs', reference.inputNames, ownInputs);
  requireSameCount('outputs', reference.outputNames, candidate.outputNames);
  const namedInputs = positionsOf(ownInputs, reference.inputNames);
  const namedOutputs = positionsOf(reference.outputNames, candidate.outputNames);
  // An output that shares its name with an input needs another name in Verilog, and then keeps its place.
  const referenceInputs = new Set(reference.inputNames);
  const outputs = namedOutputs.map((found, k) =>
    found < 0 && referenceInputs.has(reference.outputNames[k]) ? k : found,
  );
  const byName = isPermutation(namedInputs) && isPermutation(outputs);
  const inputs = byName ? namedInputs : ownInputs.map((_, k) => k);
  return {
    by: byName ? 'name' : 'position',
    inputs: added === undefined ? inputs : inputs.toSpliced(added, 0, ADDED_CLOCK),
    outputs: byName ? outputs : outputs.map((_, k) => k),
  };
}

function requireSameCount(kind: string, expected: readonly string[], found: readonly string[]): void {
  if (expected.length === found.length) return;
  throw new InputError(
    `the circuits cannot be compared: one has ${expected.length} ${kind}, the other ${found.length}`,
  );
}

function positionsOf(names: readonly string[], among: readonly string[]): number[] {
  const positions = new Map(among.map((name, position) => [name, position]));
  return names.map((name) => positions.get(name) ?? -1);
}

function isPermutation(positions: readonly number[]): boolean {
  return !positions.includes(-1) && new Set(positions).size === positions.length;
}
