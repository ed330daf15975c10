import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { scratchFolder } from '../engine/testing/judges.ts';
import { prepareCases, selectCases } from './prepare.ts';
import { builtInSuiteNames, goldenFileOf, loadSuite } from './suite.ts';

const BLIF = '.model m\n.inputs a\n.outputs y\n.names a y\n0 1\n.end\n';

beforeEach(() => {
  vi.stubEnv('GATEWATCH_CACHE', scratchFolder());
});
afterEach(() => vi.unstubAllEnvs());

function suiteWith(content, files = {}) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries({ ...files, 'my suite.json': JSON.stringify(content, null, 1) })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return loadSuite('my suite.json', folder);
}

test('the built-in suites', () => {
  const sizes = Object.fromEntries(builtInSuiteNames().map((name) => [name, loadSuite(name).cases.length]));
  expect(sizes).toEqual({
    headline: 32,
    iscas89: 33,
    layout: 6,
    'layout-sky130': 10,
    mcnc: 29,
    'mcnc-all': 219,
    papers: 4,
    quality: 6,
    quick: 10,
    rom: 6,
    sequential: 42,
  });
  expect(() => loadSuite('mcnc_all')).toThrow('did you mean mcnc-all?');
  expect(() => loadSuite('nowhere/suite.json')).toThrow('there is no such suite file');
});

describe('a suite file', () => {
  test('is prepared as plain data, with paths relative to itself', async () => {
    const suite = suiteWith(
      {
        library: { liberty: ['cells.lib'], driver: 'INVX2', loadFf: 5, dontUse: [] },
        goal: 'area',
        cases: [
          { name: 'not', file: 'circuits\\not.blif' },
          { name: 'rom', rom: { addressBits: 3, dataBits: 2, seed: 1 } },
        ],
      },
      { 'circuits/not.blif': BLIF, 'cells.lib': 'library (x) {}' },
    );
    const folder = dirname(suite.file);
    const cases = await prepareCases(suite);
    expect(suite.name).toBe('my suite');
    expect(JSON.parse(JSON.stringify(cases))).toEqual(cases);
    expect(cases[0]).toMatchObject({
      circuitFile: join(folder, 'circuits', 'not.blif'),
      goldenFile: join(folder, 'my suite.golden', 'not.json'),
      conditions: { liberty: [join(folder, 'cells.lib')], driver: 'INVX2', loadFf: 5 },
      goal: 'area',
    });
    expect(readFileSync(cases[1].circuitFile, 'utf8')).toMatch(/^\.model rom3x2\n/);
  });

  test('hashes follow content, and not line ends, packing or the order of libraries', async () => {
    const files = { a: BLIF, b: BLIF.replaceAll('\n', '\r\n'), c: gzipSync(BLIF), d: BLIF.replace('0 1', '1 1') };
    const cases = [
      ...Object.keys(files).map((file) => ({ name: file, file })),
      { name: 'e', file: 'a', tieUndriven: true },
    ];
    const prepared = (liberty) => prepareCases(suiteWith({ library: { liberty }, cases }, files));
    const [a, b, c, d, e] = await prepared(['a', 'd']);
    expect([b, c, d, e].map(({ circuitHash }) => circuitHash === a.circuitHash)).toEqual([true, true, false, false]);
    expect((await prepared(['d', 'a']))[0].libraryHash).toBe(a.libraryHash);
    expect((await prepared(['a']))[0].libraryHash).not.toBe(a.libraryHash);
  });

  test('gives each case its target, constraints and activity, and a hash that follows their content', async () => {
    const cases = [
      { name: 'plain', file: 'a' },
      { name: 'tight', file: 'a', maxDelayNs: 1, sdc: 'x', saif: 'y' },
      { name: 'swapped', file: 'a', sdc: 'y', saif: 'x' },
      { name: 'copied', file: 'a', sdc: 'x2', saif: 'y' },
    ];
    const files = { a: BLIF, x: 'one', x2: 'one', y: 'two' };
    const suite = suiteWith({ maxDelayNs: 2, cases }, files);
    const [plain, tight, swapped, copied] = await prepareCases(suite);
    const beside = (name) => join(dirname(suite.file), name);
    expect(plain).toMatchObject({ maxDelayNs: 2, extrasHash: undefined });
    expect(tight).toMatchObject({ maxDelayNs: 1, conditions: { sdc: beside('x') }, saif: beside('y') });
    expect([swapped, copied].map(({ extrasHash }) => extrasHash === tight.extrasHash)).toEqual([false, true]);
    const [withLef] = await prepareCases(suiteWith({ library: { lef: ['x'] }, cases }, files));
    expect(withLef).toMatchObject({ conditions: { lef: [expect.any(String)] }, extrasHash: expect.any(String) });
  });

  test.each([
    [[], 'at least one case'],
    [[{ name: 'a' }], 'a case needs exactly one of file, data, git, rom'],
    [[{ name: 'a', file: 'a', parity: { bits: 3 } }], 'exactly one'],
    [
      [
        { name: 'a', file: 'a' },
        { name: 'A', file: 'b' },
      ],
      ':8: cases[1].name: an earlier case has the name "A"',
    ],
    [[{ name: 'a', rom: { adressBits: 3, dataBits: 1 } }], 'did you mean "addressBits"?'],
    [[{ name: 'a', rom: { addressBits: 20, dataBits: 16 } }], 'a ROM holds at most 4194304 bits'],
    [[{ name: 'a', adder: { bits: 2.5 } }], 'cases[0].adder.bits: expected int'],
    [[{ name: 'a', data: 'iscas85/c433.bench' }], 'did you mean iscas85/c432.bench?'],
  ])('is refused with the cases %j', (cases, message) => {
    expect(() => suiteWith({ cases })).toThrow(message);
  });

  test('names a circuit that is missing', async () => {
    const suite = suiteWith({ cases: [{ name: 'a', file: 'gone.blif' }] });
    await expect(prepareCases(suite)).rejects.toThrow(/my suite.json: there is no file .*gone.blif/);
  });

  test('keeps golden files in their folder, whatever a case is called', () => {
    const suite = loadSuite('quick');
    const files = ['../up', '..', 'a/b', 'a%2fb', 'c:\\d'].map((name) => goldenFileOf(suite, name));
    expect(new Set(files.map(dirname))).toEqual(new Set([suite.goldenFolder]));
    expect(new Set(files).size).toBe(files.length);
    const stems = ['Aux', 'com1.x', 'auxiliary'].map((name) => basename(goldenFileOf(suite, name), '.json'));
    expect(stems).toEqual(['%41ux', '%63om1.x', 'auxiliary']);
  });
});

test('globs choose cases, and a choice of none is an error', () => {
  const names = (only) => selectCases(loadSuite('quick'), only).map(({ name }) => name);
  expect(names(['rom*'])).toEqual(['rom5x6', 'rom6x8']);
  expect(names(['parity24', '{adder,decoder}?'])).toEqual(['adder8', 'parity24', 'decoder4']);
  expect(() => names(['rom*', 'ader8'])).toThrow('matches "ader8"; the nearest is adder8');
});
