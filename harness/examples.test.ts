import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../engine/support/package-path.ts';
import { needTools } from '../engine/testing/judges.ts';
import { temporaryRepository } from './testing/repository.ts';
import { runRecord } from './testing/toy-engine.ts';

function example(name) {
  const project = temporaryRepository();
  cpSync(packagePath('docs/examples', name), project.root, { recursive: true });
  project.commit('Start');
  const gateAfter = (file, from, to) => {
    project.write({ [file]: readFileSync(project.path(file), 'utf8').replace(from, to) });
    return project.gatewatch('gate', '--base', 'main');
  };
  return { project, gateAfter };
}

test("the chip team's walk-through", async () => {
  const { project, gateAfter } = example('chip');
  expect(await project.gatewatch('run')).toMatchObject({ status: 0, stdout: expect.stringContaining('proved') });
  const { status, stdout } = await gateAfter('rtl/alu.v', 'a + b', 'a * b + b');
  expect(stdout).toMatch(/^Failed.*\n\nWhere it grew:\n.*instance u_alu .*line alu.v:2 /);
  expect(status).toBe(1);
});

test("the tool authors' walk-through", async (context) => {
  needTools(context, 'berkeley-abc', 'sh');
  const { status, stdout } = await example('lut-mapper').gateAfter('map.sh', '-K 6', '-K 4');
  expect(stdout).toMatch(/luts.*the limit is.*levels.*the limit is/s);
  expect(status).toBe(1);
});

test('Yosys from RTL, old and current', async (context) => {
  needTools(context, 'yosys', 'sh');
  for (const program of ['yosys', process.env.GATEWATCH_CURRENT_YOSYS].filter(Boolean)) {
    const { project } = example('yosys-rtl');
    project.env.GATEWATCH_YOSYS = program;
    expect((await runRecord(project)).results).toMatchObject([{ check: { strength: 'proved' } }]);
  }
});
