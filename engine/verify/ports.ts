import { pathKeyOf } from '../design/hierarchy.ts';
import type { Entity } from '../design/model.ts';
import { InputError } from '../support/errors.ts';
import { addTo } from '../support/multimap.ts';

/** The input of the candidate that stands for the reference's implicit clock. */
export const ADDED_CLOCK = -1;

export type PortNames = Pick<Entity, 'inputNames' | 'outputNames'>;

export interface PortMatch {
  /** `position` if any port had no namesake. */
  readonly by: 'name' | 'position';
  /** For each input of the candidate, that of the reference, or ADDED_CLOCK. */
  readonly inputs: readonly number[];
  /** For each output of the reference, that of the candidate. */
  readonly outputs: readonly number[];
}

/**
 * Pairs the ports of the same name, and the rest in order. `clockInput` is an input of the candidate that the reference
 * may lack, because its registers have an implicit clock.
 */
export function matchPorts(reference: PortNames, candidate: PortNames, clockInput?: number): PortMatch {
  const added = candidate.inputNames.length > reference.inputNames.length ? clockInput : undefined;
  const ownInputs = candidate.inputNames.filter((_, input) => input !== added);
  requireSameCount('inputs', reference.inputNames, ownInputs);
  requireSameCount('outputs', reference.outputNames, candidate.outputNames);
  const inputs = paired(ownInputs, reference.inputNames);
  const outputs = paired(reference.outputNames, candidate.outputNames);
  // An output that shares its name with an input needs another name in Verilog.
  const referenceInputs = new Set(reference.inputNames);
  const byName = inputs.nameless.length === 0 && outputs.nameless.every((name) => referenceInputs.has(name));
  return {
    by: byName ? 'name' : 'position',
    inputs: added === undefined ? inputs.places : inputs.places.toSpliced(added, 0, ADDED_CLOCK),
    outputs: outputs.places,
  };
}

/** Bits pair by their names, but a parent module connects a bus by position. */
export function reversedBuses(reference: Entity, candidate: Entity): string[] {
  const ranges = new Map(candidate.ports.map(({ name, range }) => [name, range]));
  return reference.ports.flatMap(({ name, range }) => {
    const other = ranges.get(name);
    if (!range || !other || (range.left - range.right) * (other.left - other.right) >= 0) return [];
    const [own, theirs] = [range, other].map(({ left, right }) => `[${left}:${right}]`);
    return `the bus ${name} is ${own} in the reference and ${theirs} in the other, so a parent would see its bits reversed`;
  });
}

function requireSameCount(kind: string, expected: readonly string[], found: readonly string[]): void {
  if (expected.length === found.length) return;
  const [more, fewer] = expected.length > found.length ? [expected, new Set(found)] : [found, new Set(expected)];
  const extra = more.filter((name) => !fewer.has(name));
  const which =
    extra.length === Math.abs(expected.length - found.length) && extra.length <= 8
      ? ` (only one has ${extra.join(', ')})`
      : '';
  throw new InputError(
    `the circuits cannot be compared: one has ${expected.length} ${kind}, the other ${found.length}${which}`,
  );
}

/** For each name its place among the others, and the names that had to take a place that was left over. */
function paired(names: readonly string[], among: readonly string[]): { places: number[]; nameless: string[] } {
  const places = names.map(() => -1);
  const isTaken = among.map(() => false);
  for (const keyOf of [(name: string) => name, pathKeyOf]) {
    const free = new Map<string, number[]>();
    for (let place = among.length - 1; place >= 0; place--)
      if (!isTaken[place]) addTo(free, keyOf(among[place]), place);
    for (const [k, name] of names.entries()) {
      if (places[k] < 0) places[k] = free.get(keyOf(name))?.pop() ?? -1;
      if (places[k] >= 0) isTaken[places[k]] = true;
    }
  }
  const left = [...among.keys()].filter((place) => !isTaken[place]).reverse();
  return {
    places: places.map((place) => (place < 0 ? (left.pop() as number) : place)),
    nameless: names.filter((_, k) => places[k] < 0),
  };
}
