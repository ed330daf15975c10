import { readLibrary } from '../../engine/frontend/library/load.ts';
import { builtInLibraryPath } from '../../engine/library/built-in/path.ts';
import { checkPath } from '../../engine/library/characterise/path-check.ts';
import { range } from '../../engine/support/arrays.ts';
import { mean } from '../../engine/support/statistics.ts';
import { formatTable } from '../system/terminal/table.ts';

const PATHS = 40;
const GATES = 12;

/** How well the built-in library's tables predict ngspice, on random paths of mixed gates. */
export function run(): void {
  const library = readLibrary([builtInLibraryPath()]);
  const rows = [false, true].flatMap((anyState) => {
    const checks = range(PATHS).map((index) => checkPath(library, { seed: index + 1, gates: GATES, anyState }));
    const errors = {
      delay: checks.flatMap(({ delays }) => delays.map(({ tablesNs, spiceNs }) => tablesNs / spiceNs - 1)),
      energy: checks.map(({ energy }) => energy.tablesFj / energy.spiceFj - 1),
    };
    return Object.entries(errors).map(([figure, all]) => [
      `${figure}, ${anyState ? 'side inputs in any state' : 'pins with one side state'}`,
      `${all.filter((error) => Math.abs(error) <= 0.1).length} of ${all.length}`,
      ...[Math.min(...all), Math.max(...all), mean(all.map(Math.abs))].map((error) => `${(100 * error).toFixed(1)}%`),
    ]);
  });
  console.log(`The tables' error against ngspice, on ${PATHS} paths of ${GATES} gates`);
  console.log(formatTable(['figure', 'within 10%', 'lowest', 'highest', 'mean magnitude'], rows));
}
