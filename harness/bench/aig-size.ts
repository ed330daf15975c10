import { execFileSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import type { Aig } from '../../engine/logic/aig.ts';
import { networkOf } from '../../engine/logic/lower.ts';
import { flatten, resyn, type ScriptOptions, shrink, shrinkQuickly } from '../../engine/logic/scripts.ts';
import { factorCover } from '../../engine/logic/two-level/factor-cover.ts';
import { InputError } from '../../engine/support/errors.ts';
import { geometricMean, sum } from '../../engine/support/statistics.ts';
import { prove } from '../../engine/verify/prove.ts';
import { prepareCases } from '../../suites/prepare.ts';
import { loadSuite } from '../../suites/suite.ts';
import { formatTable } from '../system/terminal/table.ts';
import { type AigFigures, runAbc } from './common/abc.ts';
import { withCpuSeconds } from './common/cpu-time.ts';

interface Contest {
  readonly ours: (aig: Aig, options: ScriptOptions) => Aig;
  readonly theirs: string;
}

const ABC_SHRINK = `ifraig${'; dc2 -l; resub -K 8 -N 2 -l; dc2; resub -K 12 -N 2 -z -l; refactor -z -l'.repeat(3)}`;
const CONTESTS: Readonly<Record<string, Contest>> = {
  shrink: { ours: shrink, theirs: 'dc2; dc2; dc2' },
  quick: { ours: (aig) => shrinkQuickly(aig), theirs: 'dc2' },
  resyn: { ours: resyn, theirs: 'balance; rewrite; rewrite -z; balance; rewrite -z; balance' },
  flatten: { ours: flatten, theirs: ABC_SHRINK + '; dch; if -g -K 6; strash'.repeat(3) },
};

/**
 * One of our scripts against its rival in ABC, from reading the circuit on. Every result of ours is proved.
 * `aig-size [--script shrink|quick|resyn|flatten] [--suite NAME] [--cold] [CASE…]`
 */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      script: { type: 'string', default: 'shrink' },
      suite: { type: 'string', default: 'headline' },
      cold: { type: 'boolean' },
      // How `--cold` asks a new process for one circuit.
      file: { type: 'string' },
    },
  });
  const { script, suite, cold, file } = values;
  if (!Object.hasOwn(CONTESTS, script)) throw new InputError(`name a script: ${Object.keys(CONTESTS).join(', ')}`);
  if (file) return console.log(JSON.stringify(optimise(file, script)));
  const cases = await prepareCases(loadSuite(suite), { only: positionals });
  const results = cases.map(({ name, circuitFile }) => ({
    name,
    ours: cold ? optimiseInNewProcess(circuitFile, script) : optimise(circuitFile, script),
    theirs: runAbc(circuitFile, CONTESTS[script].theirs),
  }));
  const cells = ({ ands, depth, cpuSeconds }: AigFigures) => [ands, depth, cpuSeconds.toFixed(2)];
  const rows = results.map(({ name, ours, theirs }) => [name, ...cells(ours), ...cells(theirs)]);
  console.log(formatTable(['circuit', 'ANDs', 'depth', 'CPU s', 'ABC ANDs', 'ABC depth', 'ABC CPU s'], rows));
  const [size, depth] = (['ands', 'depth'] as const).map((key) =>
    geometricMean(results.map(({ ours, theirs }) => Math.max(1, ours[key]) / Math.max(1, theirs[key]))).toFixed(3),
  );
  const [time, abcTime] = (['ours', 'theirs'] as const).map((side) => sum(results.map((row) => row[side].cpuSeconds)));
  console.log(`Against ABC: ANDs ${size} and depth ${depth} (geometric means).`);
  console.log(`CPU time ${time.toFixed(1)} s against ${abcTime.toFixed(1)} s: ${(time / abcTime).toFixed(2)}.`);
}

function optimise(file: string, script: string): AigFigures {
  const [{ model, result }, cpuSeconds] = withCpuSeconds(() => {
    const source = readCircuit(file);
    const { aig, dontCare } = networkOf(source, factorCover);
    return { model: source, result: CONTESTS[script].ours(aig, { dontCare }) };
  });
  const { aig, dontCare } = networkOf(model);
  const { status } = prove(aig, result, { dontCare });
  if (status !== 'proved') throw new Error(`${file}: the proof of the result ended as ${status}`);
  return { ands: result.andCount, depth: result.depth, cpuSeconds };
}

function optimiseInNewProcess(file: string, script: string): AigFigures {
  const command = [...process.execArgv, process.argv[1], 'aig-size', '--script', script, '--file', file];
  return JSON.parse(execFileSync(process.execPath, command, { encoding: 'utf8' }));
}
