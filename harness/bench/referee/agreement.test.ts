import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../../engine/support/package-path.ts';
import { needData, needTools, scratchFolder } from '../../../engine/testing/judges.ts';
import { osu018, sky130 } from '../../../engine/testing/netlists.ts';

test.for([
  ['builtin', 'sky130hd', sky130],
  ['abc', 'sky130hd', sky130],
  ['builtin', 'osu018', osu018],
  ['abc', 'osu018', osu018],
])('the referee confirms the function and the figures of %s netlists in %s', async ([engine, , libraryOf], context) => {
  needTools(context, 'python3', 'berkeley-abc', 'yosys', 'sta');
  needData(context, 'tools/referee.py');
  const suite = join(scratchFolder(), 'suite.json');
  const cases = ['C432', 'bw'].map((name) => ({ name, data: `mcnc/${name}.blif` }));
  writeFileSync(suite, JSON.stringify({ name: 'judged', effort: 'low', library: libraryOf(context), cases }));
  // A run starts its workers from the built files.
  const { runAndJudge } = await import(pathToFileURL(packagePath('dist/harness/bench/referee/agreement.js')).href);
  const agreements = await runAndJudge({ suite, engine });
  expect(agreements).toHaveLength(cases.length);
  for (const { ours, theirs } of agreements) {
    expect(theirs.equivalent).toBe(true);
    expect(ours.figures.area).toBeCloseTo(theirs.area, 6);
    expect(Math.abs(ours.figures.delayNs / theirs.longestPathNs - 1)).toBeLessThan(0.0005);
    expect(Math.abs(ours.figures.powerUw / theirs.powerUw - 1)).toBeLessThan(0.03);
  }
});
