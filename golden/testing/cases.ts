import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../engine/testing/judges.ts';
import { prepareCases } from '../../suites/prepare.ts';
import { loadSuite } from '../../suites/suite.ts';

/** The one case of a scratch suite: a generator's keys, or the text of a circuit. */
export async function caseOf(circuit: object | string) {
  const folder = scratchFolder();
  if (typeof circuit === 'string') writeFileSync(join(folder, 'circuit'), circuit);
  const entry = typeof circuit === 'string' ? { file: 'circuit' } : circuit;
  writeFileSync(join(folder, 'suite.json'), JSON.stringify({ cases: [{ name: 'one', ...entry }] }));
  return (await prepareCases(loadSuite('suite.json', folder)))[0];
}
