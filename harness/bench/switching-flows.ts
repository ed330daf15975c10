import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { writeVerilog } from '../../engine/formats/verilog/write.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { geometricMean } from '../../engine/support/statistics.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatTable } from '../system/terminal/table.ts';
import { headlineCases } from './common/headline.ts';
import { judgeNetlists, type Submission } from './referee/referee.ts';

const FLOWS = ['opt-p', 'opt-t', 'nnig'];
const FIGURES = { powerUw: 'power', delayNs: 'delay', area: 'area' } as const;

/** `switching-flows [GLOB…]`: the thesis's flows as ratios to `baseline` on the suite `headline`, by the outside referee. */
export async function run(only: string[]): Promise<void> {
  const cases = await headlineCases(only);
  const ratios: number[][] = [];
  for (const prepared of cases) ratios.push(await withScratchFolder((folder) => ratiosOf(prepared, folder)));
  const means = ratios[0].map((_, column) => geometricMean(ratios.map((row) => row[column])));
  const names = [...cases.map(({ name }) => name), 'geometric mean'];
  const columns = FLOWS.flatMap((flow) => Object.values(FIGURES).map((figure) => `${flow} ${figure}`));
  const rows = [...ratios, means].map((row, k) => [names[k], ...row.map((ratio) => ratio.toFixed(3))]);
  console.log(formatTable(['circuit', ...columns], rows));
}

async function ratiosOf({ name, circuitFile, conditions: spec }: PreparedCase, folder: string): Promise<number[]> {
  const conditions = loadConditions(spec);
  const source = readCircuit(circuitFile);
  const submissions: Submission[] = [];
  for (const flow of ['baseline', ...FLOWS]) {
    const netlist = join(folder, `${flow}.v`);
    writeFileSync(netlist, writeVerilog((await synthesize(source, conditions, { flow })).netlist));
    submissions.push({ source: circuitFile, netlist });
  }
  const judgements = judgeNetlists(submissions, spec);
  if (!judgements.every(({ equivalent }) => equivalent)) throw new Error(`a netlist of ${name} has the wrong function`);
  const [baseline, ...others] = judgements;
  const keys = Object.keys(FIGURES) as (keyof typeof FIGURES)[];
  return others.flatMap((judgement) => keys.map((key) => judgement[key] / baseline[key]));
}
