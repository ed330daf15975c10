import { parseArgs } from 'node:util';
import type { Conditions } from '../../engine/design/conditions.ts';
import { storeCurves } from '../cli/dashboard/curve-files.ts';
import { formatFigure, formatTable } from '../system/terminal/table.ts';
import { chosenAmong } from './common/arguments.ts';
import { headlineConditions } from './common/headline.ts';
import { Laboratory } from './mehrotra/experiment.ts';
import { TABLES } from './mehrotra/tables.ts';

const CURVE = 'curve';
const CURVE_CIRCUIT = 'rom10x12';

/** `mehrotra [TABLE…] [--store DIR]` repeats tables of Mehrotra's thesis; the name `curve` stands for figure 7.4. */
export async function run(args: string[]): Promise<void> {
  const { positionals, values } = parseArgs({ args, allowPositionals: true, options: { store: { type: 'string' } } });
  const names = chosenAmong('table', positionals, [...Object.keys(TABLES), CURVE]);
  const conditions = await headlineConditions();
  const laboratory = new Laboratory(conditions);
  for (const name of names) {
    if (name === CURVE) await printCurve(laboratory, conditions, values.store);
    else console.log(`Table ${name}: ${TABLES[name].title}\n${await laboratory.repeat(TABLES[name])}\n`);
  }
}

async function printCurve(laboratory: Laboratory, { library }: Conditions, store: string | undefined): Promise<void> {
  const { points } = await laboratory.curve(CURVE_CIRCUIT, 'power', {
    effort: 'high',
    settings: { mapping: 'direct' },
  });
  const rows = points.map(({ estimate, figures }) => [
    `${Math.round(100 * estimate.slack)}%`,
    ...[estimate.andCount, formatFigure(estimate.switching), estimate.longestPath],
    ...[formatFigure(figures.powerUw), formatFigure(figures.delayNs)],
  ]);
  console.log(`Figure 7.4: the power-delay curve of ${CURVE_CIRCUIT}`);
  console.log(formatTable(['limit', 'nodes', 'switching', 'longest path', 'power µW', 'delay ns'], rows));
  if (store === undefined) return;
  const curve = {
    label: 'opt-p, mapped directly',
    points: points.map(({ figures }) => ({ delayNs: figures.delayNs, value: figures.powerUw })),
  };
  const file = storeCurves(store, {
    circuit: CURVE_CIRCUIT,
    library: library.name,
    quantity: 'powerUw',
    commit: null,
    curves: [curve],
  });
  console.log(`stored ${file}`);
}
