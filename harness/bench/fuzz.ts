import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { wholeNumber } from '../cli/options/option-values.ts';
import { EXIT_AGAINST } from '../system/terminal/exit-codes.ts';
import { formatTable } from '../system/terminal/table.ts';
import { chosenAmong } from './common/arguments.ts';
import { cpuSeconds } from './common/cpu-time.ts';
import { fuzz } from './fuzz/campaign.ts';
import { Mutator } from './fuzz/mutate.ts';
import { PARSERS } from './fuzz/parsers.ts';
import type { Fault } from './fuzz/worker.ts';

const TITLES = ['parser', 'inputs', 'read', 'refused', 'beyond line 1', 'faults', 'CPU s'];
const MAX_FAULTS_SHOWN = 5;

/** `fuzz [PARSER…] [--count N] [--seed N]`. An input that shows a fault is kept, and named. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { count: { type: 'string', default: '100000' }, seed: { type: 'string', default: '1' } },
  });
  const [count, seed] = [wholeNumber(values.count), wholeNumber(values.seed)];
  const names = chosenAmong('parser', positionals, Object.keys(PARSERS));
  const folder = mkdtempSync(join(tmpdir(), 'gatewatch-fuzz-'));
  const rows: (string | number)[][] = [];
  for (const name of names) {
    const start = cpuSeconds();
    const { read, refused, refusedBeyondFirstLine, faults } = await fuzz(name, { seed, count, folder });
    rows.push([name, count, read, refused, refusedBeyondFirstLine, faults.length, Math.round(cpuSeconds() - start)]);
    showFaults(name, faults, seed, folder);
  }
  console.log(formatTable(TITLES, rows));
  if (!process.exitCode) rmSync(folder, { recursive: true, force: true });
}

/** One for each place in the code. */
function showFaults(name: string, faults: readonly Fault[], seed: number, folder: string): void {
  const byPlace = new Map(
    faults.toReversed().map((fault) => [/\n +at .*/.exec(fault.fault)?.[0] ?? fault.fault, fault]),
  );
  for (const { index, fault } of [...byPlace.values()].slice(0, MAX_FAULTS_SHOWN)) {
    const file = join(folder, `${name}-${index}`);
    writeFileSync(file, new Mutator(PARSERS[name].samples(), seed).input(index));
    console.error(`${file}: ${fault.split('\n').slice(0, 4).join('\n')}`);
    process.exitCode = EXIT_AGAINST;
  }
}
