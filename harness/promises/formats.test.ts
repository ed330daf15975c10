/** The second promise: every stored format opens. The fixtures were written by the release that brought each version. */
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { readLibrary } from '../../engine/frontend/library/load.ts';
import { checkEquivalence, loadConditions, measure, readCircuit } from '../../engine/index.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { scratchFolder } from '../../engine/testing/judges.ts';
import { goldenState, readGolden } from '../../golden/golden-file.ts';
import { referenceOutputs } from '../../golden/reference.ts';
import { prepareCases } from '../../suites/prepare.ts';
import { loadSuite } from '../../suites/suite.ts';
import { readCurves } from '../cli/dashboard/curve-files.ts';
import { readConfig } from '../project/config.ts';
import { readDrawing } from '../records/drawings.ts';
import { namesIn } from '../records/folders.ts';
import { readRecord, Store } from '../records/store.ts';
import { parseJournal } from '../run/resuming/journal-file.ts';
import { Sandbox } from '../testing/repository.ts';
import { IS_RENEWING } from './testing/facts.ts';

const FIXTURES = packagePath('harness/promises/fixtures');
const V1 = join(FIXTURES, 'v1');
const textOf = (...path) => readFileSync(join(...path), 'utf8');
const jsonOf = (...path) => JSON.parse(textOf(...path));
const filesIn = (folder) =>
  namesIn(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((file) => statSync(file).isFile());
const configIn = (root) => readConfig({ root }, { isWorkingTree: true });

afterEach(() => void vi.unstubAllEnvs());

describe('version 1 opens whole', () => {
  const store = new Store(join(V1, 'store'));

  test('run records and shards, with their netlists and drawings', () => {
    const files = [...store.runFiles(), ...store.shardFiles()];
    expect(files).toHaveLength(2);
    for (const file of [...files, join(FIXTURES, 'run-v1.json')]) expect(readRecord(file)).toEqual(jsonOf(file));
    const [laidOut, plain] = files.map((file) => readRecord(file).results[0]);
    for (const { netlist } of [laidOut, plain]) expect(store.netlist(netlist)).toContain('endmodule');
    const [drawing] = filesIn(join(store.folder, 'drawings'));
    expect(readDrawing(store, laidOut.drawing)).toEqual(JSON.parse(gunzipSync(readFileSync(drawing)).toString()));
  });

  test('curves', () => {
    expect(readCurves(store.folder, expect.fail)).toEqual([jsonOf(filesIn(join(store.folder, 'curves'))[0])]);
  });

  test('the store, by the commands that read it', async () => {
    const sandbox = new Sandbox();
    cpSync(store.folder, sandbox.path('.gatewatch'), { recursive: true });
    expect(await sandbox.gatewatch('merge')).toMatchObject({ status: 0, stderr: '' });
    expect(JSON.parse((await sandbox.gatewatch('report', '--json')).stdout)).toMatchObject({ runs: 2, notes: [] });
  });

  test('a suite, and golden files that still fit its circuits', async () => {
    const { golden, cases, ...rest } = jsonOf(V1, 'suite.json');
    const suite = loadSuite('suite.json', V1);
    const [fromFile, generated] = cases;
    expect(suite).toMatchObject({
      ...rest,
      goldenFolder: join(V1, golden),
      cases: [{ ...fromFile, file: join(V1, fromFile.file) }, generated],
    });
    const states = (await prepareCases(suite)).map((prepared) => goldenState(prepared, referenceOutputs(prepared)));
    expect(states).toEqual(Array(2).fill({ state: 'current' }));
  });

  test('a configuration', async () => {
    expect(await configIn(V1)).toEqual(jsonOf(V1, 'gatewatch.config.json'));
  });

  test("an interrupted run's journal", () => {
    const text = textOf(V1, 'journal.jsonl');
    const [{ stamps }, ...records] = text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(parseJournal(text, 'journal')).toEqual({ stamps, records });
  });

  test('saved designs: RTL with its hierarchy, and a layout', () => {
    const conditions = loadConditions();
    const read = (name, options = {}) => readCircuit(join(V1, name), { conditions, ...options });
    const [source, rtl, layout] = [read('sum.blif'), read('rtl.gwd', { keepHierarchy: true }), read('layout.gwd')];
    for (const saved of [rtl, layout]) expect(checkEquivalence(source, saved).status).not.toBe('mismatch');
    expect(rtl.toVerilog().match(/^module /gm)).toHaveLength(2);
    const places = (def) => def.match(/(PLACED|FIXED) \( \d+ \d+ \) \w+/g).sort();
    expect(places(layout.toDef(conditions))).toEqual(places(textOf(V1, 'layout.def')));
    const [saved, written] = [layout, read('layout.v', { spef: join(V1, 'layout.spef') })].map((each) =>
      measure(each, conditions),
    );
    for (const figure of ['cells', 'area', 'delayNs', 'powerUw']) expect(saved[figure]).toBeCloseTo(written[figure], 3);
  });
});

test("the library cache's entry gives what parsing gives, or else its version has moved on", () => {
  const kept = join(FIXTURES, 'library-cache');
  const [folder, cache] = [scratchFolder(), scratchFolder()];
  vi.stubEnv('GATEWATCH_CACHE', cache);
  // Only a library of some size is cached.
  const file = join(folder, 'cells.lib');
  writeFileSync(file, textOf(kept, 'cells.lib') + '\n'.repeat(2 ** 16));
  const parsed = readLibrary([file]);
  const [name] = readdirSync(join(cache, 'libraries'));
  const entry = join(cache, 'libraries', name);
  if (IS_RENEWING && !existsSync(join(kept, name))) cpSync(entry, join(kept, name));
  expect(readdirSync(kept), 'the version is new: `npm run promise` keeps an entry of it').toContain(name);
  cpSync(join(kept, name), entry);
  const { ino } = statSync(entry);
  expect(readLibrary([file]), 'raise the version in library-cache.ts').toEqual(parsed);
  expect(statSync(entry).ino, 'the entry was not used').toBe(ino);
});

describe('a file from a newer version is refused by name', () => {
  test.each([
    ['store/runs', (file) => readRecord(file)],
    ['store/shards', (file) => readRecord(file)],
    ['store/curves', (_, root) => readCurves(join(root, 'store'), expect.fail)],
    ['golden/rom.json', async (_, root) => readGolden((await prepareCases(loadSuite('suite.json', root)))[1])],
    ['suite.json', (file) => loadSuite(file)],
    ['gatewatch.config.json', (_, root) => configIn(root)],
    ['journal.jsonl', (file) => parseJournal(textOf(file), file)],
    ['rtl.gwd', (file) => readCircuit(file)],
  ])('%s', async (path, open) => {
    const root = scratchFolder();
    cpSync(V1, root, { recursive: true });
    const [file = join(root, path)] = filesIn(join(root, path));
    if (path.endsWith('.gwd')) writeFileSync(file, readFileSync(file).fill(99, 8, 9));
    else writeFileSync(file, textOf(file).replace(/"version": ?1/, '"version":99'));
    const { message } = await (async () => open(file, root))().catch((error) => error);
    expect(message).toContain(file);
    expect(message.replace(file, '')).toContain('version');
  });
});
