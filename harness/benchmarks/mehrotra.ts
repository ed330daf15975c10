import { parseArgs } from 'node:util';
import type { Conditions } from '../../engine/design/conditions.ts';
import { InputError, messageOf } from '../../engine/support/errors.ts';
import { storeCurves } from '../dashboard/curve-files.ts';
import { formatFigure, formatTable } from '../terminal/table.ts';
import { headlineConditions } from './common/headline.ts';
import { Laboratory } from './mehrotra/experiment.ts';
import { TABLES } from './mehrotra/tables.ts';

const CURVE = 'curve';
const CURVE_CIRCUIT = 'rom10x12';

/** `mehrotra [TABLE…] [--store DIR]` repeats tables of Mehrotra's thesis; the name `curve` stands for figure 7.4. */
export async function run(args: string[]): Promise<void> {
  const { names, store } = parse(args);
  const conditions = await headlineConditions();
  const laboratory = new Laboratory(conditions);
  for (const name of names) {
    if (name === CURVE) await printCurve(laboratory, conditions, store);
    else console.log(`Table ${name}: ${TABLES[name].title}\n${await laboratory.repeat(TABLES[name])}\n`);
  }
}

function parse(args: string[]): { names: string[]; store: string | undefined } {
  const known = [...Object.keys(TABLES), CURVE];
  try {
    const { positionals, values } = parseArgs({ args, allowPositionals: true, options: { store: { type: 'string' } } });
    const unknown = positionals.find((name) => !known.includes(name));
    if (unknown !== undefined) throw new Error(`there is no table "${unknown}"; choose from ${known.join(', ')}`);
    return { names: positionals.length > 0 ? positionals : known, store: values.store };
  } catch (error) {
    throw new InputError(messageOf(error));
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
