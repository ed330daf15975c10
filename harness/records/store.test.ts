import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../engine/support/errors.ts';
import { scratchFolder } from '../../engine/testing/judges.ts';
import { readConfig } from '../project/config.ts';
import { openProject } from '../project/project.ts';
import { revisionAt, workingRevision } from '../system/git/revision.ts';
import { FIXTURE, sampleRecord } from '../testing/records.ts';
import { type Sandbox, temporaryRepository } from '../testing/repository.ts';
import { orderHistory } from './history.ts';
import { formatRecord, parseRecord } from './record-schema.ts';
import { readRecord, Store } from './store.ts';

const fixture = readFileSync(FIXTURE, 'utf8');

test('version 1 of the format is read and written byte for byte', () => {
  expect(formatRecord(parseRecord(fixture, 'f'))).toBe(fixture);
  expect(parseRecord(`\uFEFF${fixture.replaceAll('\n', '\r\n')}`, 'f')).toEqual(JSON.parse(fixture));
});

test.each([
  ['"version":1', '"version":7', 'f.json: a record of version 7, but this gatewatch reads up to version 2'],
  ['"id":"2026', '"id":"../2026', 'id'],
  ['"hash":"11', '"hash":"--', 'commit.hash'],
  ['"netlist":"ee', '"netlist":"./', 'results.0.netlist'],
  ['"powerUw":1.75', '"powerUw":1e999', 'results.0.figures.powerUw'],
  ['"name":"or"', '"name":"and"', 'stands twice'],
  ['gatewatch-run', 'other', 'not a gatewatch run record'],
])('%s changed to %s is refused', (from, to, message) => {
  expect(() => parseRecord(fixture.replace(from, to), 'f.json')).toThrow(message);
});

test('a record cut off anywhere is refused, never misread', () => {
  const cuts = fc.integer({ min: 0, max: fixture.length - 2 });
  fc.assert(
    fc.property(cuts, (end) => void expect(() => parseRecord(fixture.slice(0, end), 'f')).toThrow(InputError)),
    { seed: 1 },
  );
});

test('a damaged file is named and the rest is read; a stored record never changes', () => {
  const store = new Store(scratchFolder());
  const good = sampleRecord();
  store.add(good);
  store.add({ ...good, suite: 'rewritten' });
  const damaged = store.add(sampleRecord());
  writeFileSync(damaged, fixture.slice(0, 500));
  const skipped: string[] = [];
  expect([...store.runs((message) => skipped.push(message))]).toEqual([good]);
  expect(skipped).toEqual([expect.stringContaining(`${damaged}: damaged`)]);
});

test('a record or a committed configuration that PowerShell saved is read', async () => {
  const sandbox = temporaryRepository();
  const save = (name: string, text: string) => writeFileSync(sandbox.path(name), `\uFEFF${text}`, 'utf16le');
  save('run.json', fixture);
  save('gatewatch.config.json', '{ "suite": "süß.json" }');
  sandbox.commit('Start');
  const project = await openProject({ cwd: sandbox.root });
  expect(readRecord(sandbox.path('run.json'))).toEqual(JSON.parse(fixture));
  expect(await readConfig(project, await revisionAt(project, 'HEAD'))).toEqual({ suite: 'süß.json' });
});

/** Commits with a date earlier than all before, and stores a run. */
async function commitAndRun(sandbox: Sandbox, year: number, ...command: string[]): Promise<string> {
  sandbox.env.GIT_COMMITTER_DATE = `${year}-01-01T00:00:00Z`;
  sandbox.git(...(command.length > 0 ? command : ['commit', '--allow-empty', '-m', String(year)]));
  const project = await openProject({ cwd: sandbox.root });
  const { commit } = await workingRevision(project);
  project.store.add(sampleRecord({ commit }));
  return commit?.hash ?? '';
}

test('history follows first parents and not dates, and names a commit that was rebased away', async () => {
  const sandbox = temporaryRepository();
  const first = await commitAndRun(sandbox, 2030);
  sandbox.git('switch', '-c', 'side');
  const side = await commitAndRun(sandbox, 2029);
  sandbox.git('switch', 'main');
  const lost = await commitAndRun(sandbox, 2028);
  const second = await commitAndRun(sandbox, 2027, 'commit', '--amend', '--allow-empty', '-m', 'Amended');
  const merge = await commitAndRun(sandbox, 2026, 'merge', '--no-ff', '-m', 'Merge', 'side');
  const skipped: string[] = [];
  const history = await orderHistory(await openProject({ cwd: sandbox.root }), undefined, (text) => skipped.push(text));
  expect(history).toEqual({ line: [first, second, merge], aside: [side] });
  expect(skipped).toEqual([expect.stringContaining(lost.slice(0, 10))]);
});

test('without git, and in a shallow clone, the records themselves give the order', async () => {
  const sandbox = temporaryRepository();
  const line = [
    await commitAndRun(sandbox, 2030),
    await commitAndRun(sandbox, 2029),
    await commitAndRun(sandbox, 2028),
  ];
  const store = sandbox.path('.gatewatch');
  sandbox.git('clone', '--depth=1', pathToFileURL(sandbox.root).href, '../shallow');
  const shallow = await openProject({ cwd: sandbox.path('../shallow'), store });
  expect((await orderHistory(shallow, undefined, () => {})).line).toEqual(line);
  expect((await workingRevision(shallow)).commit?.parents).toEqual([line[1]]);
  expect((await orderHistory({ ...shallow, repository: undefined })).line).toEqual(line);
});
