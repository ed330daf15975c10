import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../../engine/reading/text.ts';
import { range } from '../../engine/support/arrays.ts';
import { median } from '../../engine/support/statistics.ts';
import { findData } from '../../suites/data.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatTable } from '../system/terminal/table.ts';
import { largeLiberty } from './limits/large-files.ts';

const SAMPLES = 5;
const LARGE_FILE_BYTES = 100e6;
const READER = new URL('../../engine/frontend/library/load.js', import.meta.url).href;
const NODE_SCRIPT = `
  const { readLibrary } = await import(process.argv[1]);
  const [cpu, wall] = [process.cpuUsage(), performance.now()];
  readLibrary([process.argv[2]]);
  console.log(process.cpuUsage(cpu).user / 1e3, performance.now() - wall, process.resourceUsage().maxRSS / 1024);`;
const STA_SCRIPT = `
  proc cpu {} { expr [user_run_time] * 1e3 }
  set cpu [cpu]; set wall [clock microseconds]
  read_liberty cells.lib
  puts "[expr [cpu] - $cpu] [expr ([clock microseconds] - $wall) / 1e3]"`;

/** The time to load a Liberty file (sky130hd by default) in a new process, beside OpenSTA's `read_liberty`. */
export async function run([given]: string[]): Promise<void> {
  const text = readText(given ?? (await findData(['sky130hd/sky130hd_tt.lib.gz']))[0]);
  await withScratchFolder(async (folder) => compare(text, folder));
}

function compare(text: string, folder: string): void {
  const figuresOf = (command: string, args: string[], cache = ''): number[] => {
    const env = { ...process.env, GATEWATCH_CACHE: join(folder, cache) };
    const lines = execFileSync(command, args, { cwd: folder, env, encoding: 'utf8' }).trim().split('\n');
    return lines[lines.length - 1].split(' ').map(Number);
  };
  const load = (file: string, cache: string): number[] =>
    figuresOf(process.execPath, ['--input-type=module', '-e', NODE_SCRIPT, READER, file], cache);
  writeFileSync(join(folder, 'cells.lib'), text);
  writeFileSync(join(folder, 'large.lib'), largeLiberty(LARGE_FILE_BYTES, text));
  writeFileSync(join(folder, 'read.tcl'), STA_SCRIPT);
  const samples = range(SAMPLES).map((sample) => [
    figuresOf('sta', ['-no_splash', '-no_init', '-exit', 'read.tcl']),
    load('cells.lib', `cache${sample}`),
    load('cells.lib', `cache${sample}`),
  ]);
  const medians = samples[0].map((figures, row) => figures.map((_, at) => median(samples.map((all) => all[row][at]))));
  const rows = [...medians, load('large.lib', 'cache'), load('large.lib', 'cache')];
  const labels = ['OpenSTA', 'first load', 'cached', '100 MB, first load', '100 MB, cached'];
  const table = rows.map((figures, row) => [labels[row], ...figures.map(Math.round)]);
  console.log(formatTable([`${(text.length / 1e6).toFixed(1)} MB`, 'user CPU ms', 'wall ms', 'peak MB'], table));
}
