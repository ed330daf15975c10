import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { range } from '../../engine/support/arrays.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { median } from '../../engine/support/statistics.ts';
import { positiveInteger } from '../cli/options/option-values.ts';
import { OWN_IDENTITY } from '../system/git/environment.ts';
import { Repository } from '../system/git/repository.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatFigure, formatTable } from '../system/terminal/table.ts';

interface Spent {
  readonly wallSeconds: number;
  readonly cpuSeconds: number;
}

/** What `gate` costs beside `run` on the suite quick, once the baseline is stored: `npm run bench -- gate-cost`. */
export async function run(args: string[]): Promise<void> {
  const { rounds, flow } = new Command('gate-cost')
    .option('--rounds <n>', 'how often each command runs, in turns', positiveInteger, 5)
    .option('--flow <name>', 'the flow', 'default')
    .parse(args, { from: 'user' })
    .opts<{ rounds: number; flow: string }>();
  await withScratchFolder(async (folder) => {
    const repository = new Repository(folder);
    const commit = async (text: string): Promise<void> => {
      writeFileSync(join(folder, 'change.txt'), text);
      await repository.git(['add', 'change.txt']);
      await repository.git(['commit', '--no-gpg-sign', '-m', text], { env: OWN_IDENTITY });
    };
    const gatewatch = (...words: string[]): Spent => spentOn([...words, '--flow', flow], folder);
    await repository.git(['init']);
    await commit('Base');
    gatewatch('run');
    await commit('Head');
    const pairs = range(rounds).map(() => [gatewatch('run'), gatewatch('gate', '--base', 'HEAD~1')]);
    const row = (title: string, key: keyof Spent): string[] => [
      title,
      ...[0, 1].map((side) => formatFigure(median(pairs.map((pair) => pair[side][key])))),
      median(pairs.map(([plain, gated]) => gated[key] / plain[key])).toFixed(2),
      '1.20',
    ];
    const rows = [row('wall time', 'wallSeconds'), row('CPU time', 'cpuSeconds')];
    console.log(formatTable(['median', 'run (s)', 'gate (s)', 'ratio', 'target'], rows));
  });
}

function spentOn(words: readonly string[], cwd: string): Spent {
  const [startMs, startCpu] = [performance.now(), childrenCpuSeconds()];
  execFileSync(process.execPath, [packagePath('dist/harness/cli.js'), ...words], { cwd, stdio: 'pipe' });
  return { wallSeconds: (performance.now() - startMs) / 1000, cpuSeconds: childrenCpuSeconds() - startCpu };
}

/** Linux tells it in hundredths of a second, as fields 16 and 17 of a process's `stat`. Elsewhere it is NaN. */
function childrenCpuSeconds(): number {
  if (!existsSync('/proc/self/stat')) return Number.NaN;
  const stat = readFileSync('/proc/self/stat', 'utf8');
  const [user, system] = stat
    .slice(stat.lastIndexOf(')') + 2)
    .split(' ')
    .slice(13, 15);
  return (Number(user) + Number(system)) / 100;
}
