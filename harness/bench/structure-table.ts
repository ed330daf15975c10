import { packagePath } from '../../engine/support/package-path.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import { structureTableText } from './structure-table/generate.ts';

/** Writes the rewriter's table of structures anew, or to the file given. */
export function run([path = packagePath('engine/logic/rewrite/structure-table.ts')]: string[]): void {
  writeAtomically(path, structureTableText());
  console.log(`wrote ${path}`);
}
