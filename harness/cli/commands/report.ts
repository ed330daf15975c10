import { join } from 'node:path';
import type { Command } from 'commander';
import { openProject, storeOption } from '../../project/project.ts';
import { countOf } from '../../records/format.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { writeDashboard } from '../dashboard/write-dashboard.ts';

interface Options {
  readonly store?: string;
  readonly out?: string;
  readonly json?: boolean;
}

async function report({ store, out, json }: Options): Promise<void> {
  const outDir = out ?? join((await openProject({ store })).store.folder, 'report');
  const site = await writeDashboard({ storeDir: store, outDir });
  console.log(json ? jsonText(site) : `Report of ${countOf(site.runs, 'run')}: ${site.startPage}`);
}

const EXAMPLES = `
Examples:
  gatewatch report --out site
  gatewatch report --store history --out public`;

export function register(program: Command): void {
  program
    .command('report')
    .description('write the dashboard: a static site of the stored runs')
    .addHelpText('after', EXAMPLES)
    .addOption(storeOption())
    .option('--out <dir>', 'the folder for the site, whose start page is index.html (default: report in the store)')
    .option('--json', 'print the start page, the number of runs and the notes as JSON')
    .action(report);
}
