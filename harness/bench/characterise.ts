import { CIRCUITS } from '../../engine/library/built-in/circuits.ts';
import { builtInLibraryPath } from '../../engine/library/built-in/path.ts';
import { SUPPLY_V } from '../../engine/library/built-in/process.ts';
import { writeLiberty } from '../../engine/library/built-in/write-liberty.ts';
import { characterise, tieCell } from '../../engine/library/characterise/cells.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';

const COMMENT = 'Characterised with ngspice by `npm run bench -- characterise`, in an invented process. Do not edit.';

/** Writes the built-in library anew, or to the file given. */
export function run([path = builtInLibraryPath()]: string[]): void {
  const cells = CIRCUITS.flatMap((circuit, index) => {
    console.error(`${index + 1}/${CIRCUITS.length} ${circuit.name}`);
    return characterise(circuit);
  });
  const byName = new Map([...cells, tieCell(false), tieCell(true)].map((cell) => [cell.name, cell]));
  writeAtomically(path, writeLiberty({ name: 'gatewatch', voltageV: SUPPLY_V, cells: byName }, COMMENT));
  console.log(`wrote ${byName.size} cells to ${path}`);
}
