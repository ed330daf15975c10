import { arcKeyOf, type LibraryCell, type OutputPin, type TimingArc } from '../../../design/library-cell.ts';

const groups = new WeakMap<OutputPin, TimingArc[][]>();

/** The arcs of an output, by key. A key has several if the library tells the states of the other inputs apart. */
export function arcGroupsOf(cell: LibraryCell, output: number): readonly (readonly TimingArc[])[] {
  const pin = cell.outputs[output];
  let found = groups.get(pin);
  if (!found) {
    found = Array.from({ length: 4 * cell.inputs.length }, (_, key) => pin.arcs.filter((arc) => arcKeyOf(arc) === key));
    groups.set(pin, found);
  }
  return found;
}
