import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../engine/support/package-path.ts';

/** A layer may import only from itself and from those before it. The folders of one layer may import each other. */
const LAYERS = [
  ...'support design library reading formats logic frontend analysis constraints verify mapping optimise physical methods flows'
    .split(' ')
    .map((folder) => [`engine/${folder}/`]),
  ['engine/index.ts'],
  ['suites/'],
  ['golden/'],
  ['system', 'project', 'records', 'engines', 'run', 'compare'].map((folder) => `harness/${folder}/`),
  ['reports/'],
  ['harness/ci/'],
  ['harness/cli/', 'harness/cli.ts', 'harness/index.ts'],
  ['harness/bench/', 'harness/bench.ts', 'harness/bundle-synth.ts'],
];

const isForTests = (path) => /\.test\.ts$|\/testing\//.test(path);
const layerOf = (path) => LAYERS.findIndex((layer) => layer.some((prefix) => path.startsWith(prefix)));

const SOURCES = ['engine', 'suites', 'golden', 'harness', 'reports']
  .flatMap((top) =>
    readdirSync(packagePath(top), { recursive: true }).map((path) => `${top}/${path.replaceAll('\\', '/')}`),
  )
  .filter((path) => path.endsWith('.ts') && !isForTests(path));

/** Imports of types count too. */
const IMPORTS = SOURCES.flatMap((from) =>
  [...readFileSync(packagePath(from), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, to]) => [
    from,
    posix.join(posix.dirname(from), to),
  ]),
);

/** The edges that are left once every node without a way in or a way out has gone. */
function edgesOnCycles(edges) {
  const [froms, tos] = [0, 1].map((end) => new Set(edges.map((edge) => edge[end])));
  const left = edges.filter(([from, to]) => tos.has(from) && froms.has(to));
  return left.length === edges.length ? left : edgesOnCycles(left);
}

test('every source has its place in the tree, and imports point one way', () => {
  expect(IMPORTS.length).toBeGreaterThan(500);
  expect(SOURCES.filter((path) => layerOf(path) < 0)).toEqual([]);
  expect(IMPORTS.filter(([from, to]) => isForTests(to) || layerOf(to) > layerOf(from))).toEqual([]);
});

test('no files import each other in a cycle', () => {
  expect(edgesOnCycles(IMPORTS)).toEqual([]);
  const [[from, to]] = IMPORTS;
  expect(edgesOnCycles([...IMPORTS, [to, from]])).toContainEqual([from, to]);
});

test('reports only render: of the harness they see records and verdicts', () => {
  const ofHarness = IMPORTS.filter(([from, to]) => from.startsWith('reports/') && to.startsWith('harness/'));
  expect(ofHarness.filter(([, to]) => !/^harness\/(records|compare)\//.test(to))).toEqual([]);
});

test('the golden reference shares no code with the optimiser or the simulator', () => {
  const isEngineLogic = (path) => /^engine\/(logic|mapping|optimise|methods)\/|simulator|kernel/.test(path);
  const ofReference = IMPORTS.filter(([from]) => /^golden\/(reference|source-evaluator)/.test(from));
  expect(ofReference.length).toBeGreaterThan(0);
  expect(ofReference.filter(([, to]) => isEngineLogic(to))).toEqual([]);
});
