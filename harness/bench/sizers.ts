import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { measure } from '../../engine/analysis/measure.ts';
import type { Model } from '../../engine/design/model.ts';
import { SIZING_FLOW_NAMES } from '../../engine/flows/flow-table.ts';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { writeVerilog } from '../../engine/formats/verilog/write.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { geometricMean, sum } from '../../engine/support/statistics.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatTable } from '../system/terminal/table.ts';
import { abcNetlist } from './common/abc-netlist.ts';
import { cpuSeconds } from './common/cpu-time.ts';
import { headlineCases } from './common/headline.ts';
import { type Judgement, judgeNetlists } from './referee/referee.ts';

interface Outcome {
  readonly powerRatio: number;
  readonly delayRatio: number;
  readonly isEquivalent: boolean;
  readonly seconds: number;
}

/** The referee prints five decimals. */
const LAST_DIGIT_NS = 1.1e-5;

/**
 * `sizers [CIRCUIT…] [--flow NAME]… [--reported]`: each sizer on ABC's `resyn` netlists at ABC's own delay, judged by the
 * outside referee. With `--reported`, delays are those that the referee reports rather than the longest paths.
 */
export async function run(args: string[]): Promise<void> {
  const options = { flow: { type: 'string', multiple: true }, reported: { type: 'boolean' } } as const;
  const { positionals, values } = parseArgs({ args, allowPositionals: true, options });
  const flows = values.flow ?? SIZING_FLOW_NAMES;
  const cases = await headlineCases(positionals);
  const outcomes: Outcome[][] = [];
  for (const prepared of cases) {
    outcomes.push(
      await withScratchFolder(async (folder) => contest(prepared, flows, { folder, reported: values.reported })),
    );
    console.error(prepared.name, ...outcomes[outcomes.length - 1].map(describe));
  }
  const total = (title: string, summary: (column: Outcome[]) => string): string[] => [
    title,
    ...flows.map((_, flow) => summary(outcomes.map((row) => row[flow]))),
  ];
  console.log("Power against ABC's, at ABC's delay");
  console.log(
    formatTable(
      ['circuit', ...flows],
      [
        ...cases.map(({ name }, index) => [name, ...outcomes[index].map(describe)]),
        total('geometric mean', (column) => geometricMean(column.map(({ powerRatio }) => powerRatio)).toFixed(3)),
        total(
          'delay met',
          (column) => `${column.filter(({ delayRatio }) => delayRatio <= 1).length} of ${column.length}`,
        ),
        total(
          'proved equivalent',
          (column) => `${column.filter(({ isEquivalent }) => isEquivalent).length} of ${column.length}`,
        ),
        total('CPU s', (column) => sum(column.map(({ seconds }) => seconds)).toFixed(0)),
      ],
    ),
  );
}

function describe({ powerRatio, delayRatio, isEquivalent }: Outcome): string {
  const late = delayRatio > 1 ? ` (${(100 * (delayRatio - 1)).toFixed(2)}% late)` : '';
  return `${powerRatio.toFixed(3)}${late}${isEquivalent ? '' : ' NOT EQUIVALENT'}`;
}

async function contest(
  prepared: PreparedCase,
  flows: readonly string[],
  options: { folder: string; reported?: boolean },
): Promise<Outcome[]> {
  const conditions = loadConditions(prepared.conditions);
  const judge = (netlists: readonly Model[]): Judgement[] => {
    const submissions = netlists.map((netlist, index) => {
      const file = join(options.folder, `${index}.v`);
      writeFileSync(file, writeVerilog(netlist));
      return { source: prepared.circuitFile, netlist: file };
    });
    return judgeNetlists(submissions, prepared.conditions);
  };
  const delayOf = ({ delayNs, longestPathNs }: Judgement): number => (options.reported ? delayNs : longestPathNs);
  const given = await abcNetlist(prepared, conditions);
  const early = options.reported ? judge([given]) : [];
  const maxDelayNs = options.reported ? delayOf(early[0]) : measure(given, conditions).delayNs;
  const results: { netlist: Model; seconds: number }[] = [];
  for (const flow of flows) {
    const start = cpuSeconds();
    const { netlist } = await synthesize(given, conditions, { flow, maxDelayNs });
    results.push({ netlist, seconds: cpuSeconds() - start });
  }
  const [abc, ...ours] = [
    ...early,
    ...judge([...(options.reported ? [] : [given]), ...results.map(({ netlist }) => netlist)]),
  ];
  return ours.map((judgement, index) => ({
    powerRatio: judgement.powerUw / abc.powerUw,
    delayRatio: delayOf(judgement) / (delayOf(abc) + LAST_DIGIT_NS),
    isEquivalent: judgement.equivalent,
    seconds: results[index].seconds,
  }));
}
