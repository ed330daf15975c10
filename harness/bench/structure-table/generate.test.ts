import { expect, test } from 'vitest';
import { structuresOf } from '../../../engine/logic/rewrite/rewrite.ts';
import { classRepresentatives, simulate, structuresFor } from './generate.ts';

function programsOf(classIndex: number): number[][] {
  const bytes = [...structuresOf(classIndex)];
  const programs: number[][] = [];
  while (bytes.length > 0) programs.push(bytes.splice(0, 2 * bytes[0] + 2).slice(1));
  return programs;
}

test('every stored structure computes its class, and the generator makes them again', () => {
  const classes = classRepresentatives();
  expect(classes).toHaveLength(222);
  for (const [index, truth] of classes.entries()) {
    for (const program of programsOf(index)) expect(simulate(program)[program[program.length - 1]]).toBe(truth);
  }
  for (const index of [1, 2, 3]) expect(structuresFor(classes[index])).toEqual(programsOf(index));
});
