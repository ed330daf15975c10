import { InvalidArgumentError } from 'commander';
import picomatch from 'picomatch';
import type { Conditions } from '../../../../engine/design/conditions.ts';
import { InputError } from '../../../../engine/support/errors.ts';

/** The cells of one threshold voltage. */
export interface Threshold {
  readonly label: string;
  readonly glob: string;
}

export const MIXED = 'mixed';

export function addThreshold(text: string, earlier: readonly Threshold[] = []): Threshold[] {
  const [, label, glob] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!label) throw new InvalidArgumentError('Expected NAME=GLOB.');
  if (label === MIXED || earlier.some((other) => other.label === label))
    throw new InvalidArgumentError(`The name ${label} is taken.`);
  return [...earlier, { label, glob }];
}

/** Bars every cell that the threshold's glob does not match. */
export function restrictedTo({ label, glob }: Threshold, conditions: Conditions): Conditions {
  const { library } = conditions;
  const isMatch = picomatch(glob);
  const cells = new Map(
    [...library.cells].map(([name, cell]) => [name, isMatch(name) ? cell : { ...cell, dontUse: true }]),
  );
  if ([...cells.values()].every(({ dontUse }) => dontUse)) {
    throw new InputError(`threshold ${label}: no usable cell of library ${library.name} matches "${glob}"`);
  }
  return { ...conditions, library: { ...library, cells } };
}
