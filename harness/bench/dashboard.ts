import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { packagePath } from '../../engine/support/package-path.ts';
import { median, sum } from '../../engine/support/statistics.ts';
import { nonNegativeNumber, positiveInteger } from '../cli/options/option-values.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatFigure, formatTable } from '../system/terminal/table.ts';
import { launchChromium, untilDrawn } from './dashboard/chromium.ts';
import { type HistoryShape, writeSyntheticHistory } from './dashboard/synthetic-history.ts';

type Row = [what: string, measured: number, unit: string, target?: number];

const LOADS = 5;
const REPORT_USAGE = "process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())))";

/** What a long history costs: `npm run bench -- dashboard [--commits N] [--cases N] [--churn SHARE]`. */
export async function run(args: string[]): Promise<void> {
  const shape = new Command('dashboard')
    .option('--commits <n>', 'commits, each with one run', positiveInteger, 2000)
    .option('--cases <n>', 'cases in each run', positiveInteger, 250)
    .option('--churn <share>', 'the share of netlists that each commit changes', nonNegativeNumber, 0.1)
    .parse(args, { from: 'user' })
    .opts<HistoryShape>();
  await withScratchFolder(async (folder) => {
    const [store, site] = [join(folder, 'store'), join(folder, 'site')];
    await writeSyntheticHistory(folder, store, shape);
    const rows: Row[] = [
      ['store on disk', megabytesIn(store), 'MB'],
      ...build(folder),
      ['site on disk', megabytesIn(site), 'MB'],
      ...(await openOverview(site)),
    ];
    console.log(
      `${shape.commits} commits × ${shape.cases} cases; each commit changes ${100 * shape.churn}% of the netlists`,
    );
    const cells = rows.map(([what, measured, unit, target]) => [
      what,
      `${formatFigure(measured)} ${unit}`,
      target ? `${target} ${unit}` : '',
    ]);
    console.log(formatTable(['', 'measured', 'target'], cells));
  });
}

function build(cwd: string): Row[] {
  const command = [packagePath('dist/harness/cli.js'), 'report', '--store', 'store', '--out', 'site'];
  const startMs = performance.now();
  const output = execFileSync(process.execPath, ['--import', `data:text/javascript,${REPORT_USAGE}`, ...command], {
    cwd,
    encoding: 'utf8',
  });
  const usage: NodeJS.ResourceUsage = JSON.parse(output.slice(output.lastIndexOf('{')));
  return [
    ['build, wall time', (performance.now() - startMs) / 1e3, 's', 30],
    ['build, CPU time', (usage.userCPUTime + usage.systemCPUTime) / 1e6, 's'],
    ['build, peak memory', (usage.maxRSS * 1024) / 1e6, 'MB', 1000],
  ];
}

/** Each load has a fresh browser profile, and is timed from the start of navigation to the painted charts. */
async function openOverview(site: string): Promise<Row[]> {
  const browser = await launchChromium();
  try {
    const loaded = new Set<string>();
    const timesMs: number[] = [];
    const busyMs: number[] = [];
    for (let load = 0; load < LOADS; load++) {
      const page = await browser.newPage();
      page.on('request', (request) => loaded.add(request.url()));
      const tools = await page.context().newCDPSession(page);
      await tools.send('Performance.enable', { timeDomain: 'threadTicks' });
      await page.goto(pathToFileURL(join(site, 'index.html')).href);
      await untilDrawn(page);
      timesMs.push(await page.evaluate(() => performance.now()));
      const { metrics } = await tools.send('Performance.getMetrics');
      busyMs.push(1e3 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? Number.NaN));
      if ((await page.locator('.chart canvas').count()) !== 4) throw new Error('the overview did not draw its charts');
      await page.close();
    }
    const bytes = sum([...loaded].map((url) => statSync(fileURLToPath(url)).size));
    return [
      ['overview, loaded', bytes / 1e6, 'MB', 2],
      [`overview, drawn (median of ${LOADS})`, median(timesMs), 'ms', 1000],
      ["overview, CPU time of the page's thread", median(busyMs), 'ms'],
    ];
  } finally {
    await browser.close();
  }
}

function megabytesIn(folder: string): number {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => statSync(join(folder, name)));
  return sum(files.map((file) => (file.isFile() ? file.size : 0))) / 1e6;
}
