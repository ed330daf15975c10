import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readLef } from '../../engine/formats/lef/read.ts';
import { needData, scratchFolder } from '../../engine/testing/judges.ts';
import { oneLefFile } from '../engines/hand-over.ts';
import { Sandbox } from '../testing/repository.ts';
import { runRecord, toyProject } from '../testing/toy-engine.ts';

const SDC = `create_clock -name clock -period $::env(PERIOD)
set_input_delay 0 -clock clock [all_inputs]
set_output_delay 0 -clock clock [all_outputs]`;

const QUIET_SAIF = `(SAIFILE (TIMESCALE 1 ns) (DURATION 10000) (INSTANCE m (NET
  (a (T0 5000) (T1 5000) (TC 10)) (b (T0 5000) (T1 5000) (TC 10)) (y (T0 5000) (T1 5000) (TC 900)))))`;

test("a case's constraints and activity reach the engine, the measurement and the key", async () => {
  const sandbox = new Sandbox();
  const script =
    "fs.appendFileSync('given.txt', process.argv.slice(5).map((word) => require('path').basename(word)) + ';')";
  const command = [process.execPath, 'engine.cjs', '{case}', '{netlist}', '{flow}', '{sdc}', '{saif}', '{maxDelayNs}'];
  const cases = [
    { name: 'plain', file: 'and.blif' },
    { name: 'timed', file: 'and.blif', sdc: 'a.sdc', maxDelayNs: 0.5 },
    { name: 'quiet', file: 'and.blif', saif: 'a.saif' },
  ];
  sandbox.write({
    ...toyProject([], script, { command }),
    'suite.json': { cases },
    'a.sdc': SDC,
    'a.saif': QUIET_SAIF,
  });
  sandbox.env.PERIOD = '2';
  const [plain, timed, quiet] = (await runRecord(sandbox, '--jobs', '1')).results;
  expect(readFileSync(sandbox.path('given.txt'), 'utf8')).toBe(',,;a.sdc,,0.5;,a.saif,;');
  expect(new Set([plain.key, timed.key, quiet.key]).size).toBe(3);
  expect(timed.figures.slackNs).toBeCloseTo(2 - timed.figures.delayNs);
  expect(quiet.figures.powerUw).toBeLessThan(plain.figures.powerUw / 10);

  sandbox.env.PERIOD = '3';
  const [builtIn] = (await runRecord(sandbox, '--engine', 'builtin', '--flow', 'baseline', '--only', 'timed')).results;
  expect(builtIn.figures.slackNs).toBeCloseTo(3 - builtIn.figures.delayNs);
  expect(builtIn.key).not.toBe(timed.key);
});

test('the joined LEF file says what its parts do', (context) => {
  const lef = ['sky130_fd_sc_hd.tlef', 'sky130_fd_sc_hd_merged.lef'].map((name) =>
    needData(context, `libraries/${name}`),
  );
  const joined = oneLefFile({ conditions: { lef } }, `${scratchFolder()}/all.lef`);
  expect(readLef([joined])).toEqual(readLef(lef));
});
