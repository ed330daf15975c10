import fc from 'fast-check';
import { expect, it } from 'vitest';
import { hashed } from '../../logic/aig.ts';
import { smallAigs } from '../../logic/testing/keeps-function.ts';
import { Random } from '../../support/random.ts';
import { truthTablesOf } from '../../testing/random-aig.ts';
import { ArrivalTimes } from './arrival-times.ts';
import { switchingOf } from './reorder.ts';
import { ALL_RULES, annotate, DELAYS, randomModels } from './testing/annotate.ts';
import { UndoableGraph } from './undoable-graph.ts';

function randomMove(annotated, random) {
  const nodes = annotated.graph.ands();
  random.shuffle(nodes);
  const rule = random.pick(ALL_RULES);
  const node = nodes.find((candidate) => rule(annotated, candidate).length > 0);
  return node === undefined ? undefined : random.pick(rule(annotated, node));
}

it('every rule keeps the function, after any sequence of the others', () => {
  const counts = {};
  fc.assert(
    fc.property(smallAigs, fc.nat(), (aig, seed) => {
      const annotated = annotate(aig);
      const random = new Random(seed);
      const tables = truthTablesOf(aig);
      for (let step = 0; step < 25; step++) {
        const move = randomMove(annotated, random);
        if (!move) continue;
        move.apply();
        counts[move.rule] = (counts[move.rule] ?? 0) + 1;
        expect(truthTablesOf(hashed(annotated.graph.snapshot())), move.rule).toEqual(tables);
      }
    }),
    { seed: 5, numRuns: 100 },
  );
  const exercised = Object.keys(counts).filter((rule) => counts[rule] >= 10);
  expect(exercised.sort()).toEqual(['Rd1', 'Rd2', 'Rd3', 'Rp1', 'Rp2', 'Rp3', 'Rp4', 'bypass', 'resubstitute']);
});

it('after edits and rollbacks, the incremental figures are those of a fresh analysis', () => {
  fc.assert(
    fc.property(smallAigs, fc.nat(), (aig, seed) => {
      const delays = { ...DELAYS, bufferedAbove: 3 };
      const models = randomModels(aig.inputCount, seed);
      const annotated = annotate(aig, { delays });
      const { graph, times } = annotated;
      const analyses = models.map((model) => switchingOf(graph, model, delays));
      const random = new Random(seed);
      for (let step = 0; step < 12; step++) {
        const [checkpoint, tablesBefore, countBefore] = [
          graph.checkpoint(),
          truthTablesOf(hashed(graph.snapshot())),
          graph.andCount,
        ];
        for (let move = 0; move < 6; move++) randomMove(annotated, random)?.apply();
        // Some analyses see the edits that are then taken back, and others never do.
        expect(random.pick(analyses).total).toBeGreaterThan(-1e-9);
        if (random.below(2)) {
          graph.rollBack(checkpoint);
          expect([truthTablesOf(hashed(graph.snapshot())), graph.andCount]).toEqual([tablesBefore, countBefore]);
        }
        if (random.below(2)) continue;
        const fresh = new UndoableGraph(graph.snapshot());
        const freshTimes = new ArrivalTimes(fresh, delays, { countPaths: true });
        expect(graph.andCount).toBe(fresh.andCount);
        expect([times.longestPath, times.longestPathCount]).toEqual([
          freshTimes.longestPath,
          freshTimes.longestPathCount,
        ]);
        for (const [k, model] of models.entries()) {
          expect(analyses[k].total).toBeCloseTo(switchingOf(fresh, model, delays).total, 6);
        }
      }
    }),
    { seed: 5, numRuns: 100 },
  );
});
