import { appendFileSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { cachePath } from '../../../engine/support/cache-path.ts';
import { Store } from '../../records/store.ts';
import { SELF } from '../../system/processes/owner.ts';
import { sampleRecord } from '../../testing/records.ts';
import { Sandbox } from '../../testing/repository.ts';
import { Journal } from './journal.ts';

beforeEach(() => void vi.spyOn(console, 'error').mockImplementation(() => {}));
afterEach(() => void vi.unstubAllEnvs());

/** The journal of a run on another machine, whose engine wrote a log, and which kept a pass, a mismatch and a failure. */
function interrupted() {
  const sandbox = new Sandbox();
  vi.stubEnv('GATEWATCH_CACHE', sandbox.env.GATEWATCH_CACHE);
  sandbox.write({ 'src/tool': 'one', '../helper': 'one', log: '' });
  const store = new Store(sandbox.path('.gatewatch'));
  const netlist = store.addNetlist('module m; endmodule');
  const blank = sampleRecord();
  const results = blank.results.map((result) => ({ ...result, netlist }));
  const watched = { root: sandbox.root, named: [sandbox.path('../helper')] };
  const open = (changes = {}) => new Journal({ store, blank, watched, work: 'this', ...changes });
  const journal = open();
  sandbox.write({ log: 'first line' });
  for (const result of results) journal.keep(result);
  const own = cachePath('resume', readdirSync(cachePath('resume'))[0]);
  const file = own.replace(SELF, 'elsewhere-1-0');
  renameSync(own, file);
  const resumed = (changes = {}) => {
    const next = open(changes);
    return results.flatMap((result) => next.find(result)?.result.status ?? []);
  };
  return { sandbox, store, file, resumed };
}

test('passes and mismatches are taken over, but not a failure or a line that was cut off', () => {
  const { sandbox, file, resumed } = interrupted();
  appendFileSync(file, '{"format":"gatewatch-run","ver');
  sandbox.write({ log: 'more lines' });
  expect(resumed({ work: 'other' })).toEqual([]);
  expect(resumed()).toEqual(['passed', 'mismatch']);
  // The journal now belongs to a run that lives.
  expect(resumed()).toEqual([]);
});

test.each([
  ['a file of the engine has changed', ({ sandbox }) => sandbox.write({ 'src/tool': 'another' })],
  ['a file that its command names has changed', ({ sandbox }) => sandbox.write({ '../helper': 'another' })],
  ['the store was deleted', ({ store }) => rmSync(store.folder, { recursive: true })],
  ['--fresh was given', ({ resumed }) => expect(resumed({ fresh: true })).toEqual([])],
])('nothing is taken over once %s', (_, change) => {
  const run = interrupted();
  change(run);
  expect(run.resumed()).toEqual([]);
});
