import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../../engine/support/errors.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { positiveNumber } from '../cli/options/option-values.ts';
import type { Limits } from '../system/processes/limits.ts';
import { runProgram } from '../system/processes/run-program.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { EXIT_AGAINST, EXIT_NOT_DONE } from '../system/terminal/exit-codes.ts';
import { formatTable } from '../system/terminal/table.ts';
import { chosenAmong } from './common/arguments.ts';
import { chainBlif, fanoutBlif, largeLiberty } from './limits/large-files.ts';
import { REFUSAL, STATED_LIMITS, type StatedLimit } from './limits/stated-limits.ts';

/** Node's own limit on its heap stays in force. The times leave room for a busy machine. */
const CAP_ON_A_JOB: Limits = { timeoutSeconds: 1800, memoryMb: 5120 };
const CAP_ON_A_REFUSAL: Limits = { timeoutSeconds: 120, memoryMb: 3072 };
const RECORD_USAGE = `import { writeFileSync } from 'node:fs';
  process.on('exit', () => writeFileSync('usage.json', JSON.stringify(process.cpuUsage())));`;

interface LargeJob {
  readonly size: number;
  readonly options: readonly string[];
  files(size: number): Record<string, string>;
}

const LARGE_JOBS: Readonly<Record<string, LargeJob>> = {
  chain: { size: 1e6, options: [], files: (gates) => ({ 'in.blif': chainBlif(gates) }) },
  fanout: { size: 1e5, options: [], files: (sinks) => ({ 'in.blif': fanoutBlif(sinks) }) },
  liberty: {
    size: 100e6,
    options: ['--lib', 'in.lib'],
    files: (bytes) => ({ 'in.blif': chainBlif(200), 'in.lib': largeLiberty(bytes) }),
  },
};

/** In this order, as the later ones take the netlist of `baseline`. */
const COMMANDS: Readonly<Record<string, readonly string[]>> = {
  convert: ['convert', 'in.blif', '-o', 'copy.v'],
  baseline: ['synth', 'in.blif', '-o', 'baseline.v', '--flow', 'baseline'],
  'low effort': ['synth', 'in.blif', '-o', 'low.v', '--effort', 'low'],
  measure: ['measure', 'baseline.v'],
  equiv: ['equiv', 'in.blif', 'baseline.v'],
};

type Row = (string | number)[];

/** `limits [NAME…] [--scale SHARE]`: each limit from both sides, then the large jobs. */
export async function run(args: string[]): Promise<void> {
  const options = { scale: { type: 'string', default: '1' } } as const;
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options });
  const rows: Row[] = [];
  const names = [...STATED_LIMITS.map(({ name }) => name), ...Object.keys(LARGE_JOBS)];
  for (const name of chosenAmong('limit or job', positionals, names)) {
    const limit = STATED_LIMITS.find((each) => each.name === name);
    if (limit) rows.push(...(await bothSidesOf(limit)));
    else rows.push(...(await endToEnd(name, Math.round(LARGE_JOBS[name].size * positiveNumber(values.scale)))));
  }
  console.log(formatTable(['', 'size', 'CPU s', 'peak MB', { title: 'outcome', align: 'left' }], rows));
}

function bothSidesOf({ name, value, beyond = value + 1, file, command, content }: StatedLimit): Promise<Row[]> {
  return withScratchFolder(async (folder) => {
    const rows: Row[] = [];
    for (const size of [value, beyond]) {
      writeFileSync(join(folder, file), content(size));
      rows.push(await attempt([name, size], { folder, command, isRefused: size > value }));
    }
    return rows;
  });
}

function endToEnd(name: string, size: number): Promise<Row[]> {
  const { options, files } = LARGE_JOBS[name];
  return withScratchFolder(async (folder) => {
    for (const [file, text] of Object.entries(files(size))) writeFileSync(join(folder, file), text);
    const rows: Row[] = [];
    for (const [step, words] of Object.entries(COMMANDS)) {
      rows.push(await attempt([`${name}, ${step}`, size], { folder, command: [...words, ...options] }));
    }
    return rows;
  });
}

interface Attempt {
  readonly folder: string;
  readonly command: readonly string[];
  readonly isRefused?: boolean;
}

/** Runs gatewatch with an empty cache. Any outcome but the right one fails the benchmark. */
async function attempt(label: Row, { folder, command, isRefused }: Attempt): Promise<Row> {
  const node = [process.execPath, '--import', `data:text/javascript,${encodeURIComponent(RECORD_USAGE)}`];
  let row: Row;
  try {
    const { exitCode, stdout, stderr, peakMemoryMb } = await withScratchFolder((cache) =>
      runProgram(
        {
          command: [...node, packagePath('dist/harness/cli.js'), ...command],
          cwd: folder,
          env: { GATEWATCH_CACHE: cache },
          title: 'gatewatch',
        },
        isRefused ? CAP_ON_A_REFUSAL : CAP_ON_A_JOB,
      ),
    );
    const isRight = isRefused ? exitCode === EXIT_NOT_DONE && REFUSAL.test(stderr) : exitCode === 0;
    if (!isRight) throw new Error(`exit ${exitCode}: ${stderr.slice(0, 200)}`);
    const usage: NodeJS.CpuUsage = JSON.parse(readFileSync(join(folder, 'usage.json'), 'utf8'));
    const outcome = isRefused ? 'refused' : (/\b(proved|simulated only)\b/.exec(stdout)?.[0] ?? 'done');
    const seconds = (usage.user + usage.system) / 1e6;
    // A child's own count of its peak starts from the size of its parent, so the watchdog's samples are used.
    row = [...label, seconds.toFixed(1), Math.round(peakMemoryMb ?? 0), outcome];
  } catch (error) {
    process.exitCode = EXIT_AGAINST;
    row = [...label, '', '', `FAILED: ${messageOf(error)}`];
  }
  console.error(row.join('  '));
  return row;
}
