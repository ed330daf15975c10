import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../engine/support/package-path.ts';

/** A folder may import only from those after it. */
const ENGINE_LAYERS =
  'index.ts flows layout sizing annealing mapping verify power timing simulate formats rtl logic library design support'.split(
    ' ',
  );
const MAY_IMPORT = {
  harness: ['reports', 'golden', 'suites', 'engine'],
  reports: ['engine'],
  golden: ['suites', 'engine'],
  suites: ['engine'],
  engine: [],
};

const isForTests = (path) => /\.test\.ts$|\/testing\//.test(path);

function importsOfSources() {
  return Object.keys(MAY_IMPORT)
    .flatMap((top) =>
      readdirSync(packagePath(top), { recursive: true }).map((path) => `${top}/${path.replaceAll('\\', '/')}`),
    )
    .filter((path) => path.endsWith('.ts') && !isForTests(path))
    .flatMap((from) =>
      [...readFileSync(packagePath(from), 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, to]) => [
        from,
        posix.join(posix.dirname(from), to),
      ]),
    );
}

function pointsForward([from, to]) {
  const [[fromTop, fromLayer], [toTop, toLayer]] = [from.split('/'), to.split('/')];
  if (isForTests(to)) return false;
  if (fromTop !== toTop) return MAY_IMPORT[fromTop].includes(toTop);
  return (
    fromTop !== 'engine' ||
    (ENGINE_LAYERS.includes(fromLayer) && ENGINE_LAYERS.indexOf(fromLayer) <= ENGINE_LAYERS.indexOf(toLayer))
  );
}

test('imports point one way', () => {
  const imports = importsOfSources();
  expect(imports.length).toBeGreaterThan(500);
  expect(imports.filter((edge) => !pointsForward(edge))).toEqual([]);
});

test('the golden reference shares no code with the optimiser or the simulator', () => {
  const isEngineLogic = (path) => /^engine\/(logic|mapping|annealing)\/|simulator|kernel/.test(path);
  const ofReference = importsOfSources().filter(([from]) => /^golden\/(reference|source-evaluator)/.test(from));
  expect(ofReference.length).toBeGreaterThan(0);
  expect(ofReference.filter(([, to]) => isEngineLogic(to))).toEqual([]);
});
