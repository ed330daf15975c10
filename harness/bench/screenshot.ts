import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { InputError } from '../../engine/support/errors.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import { writeDashboard } from '../cli/dashboard/write-dashboard.ts';
import { storeOption } from '../project/project.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { launchChromium, untilDrawn } from './dashboard/chromium.ts';

/** Retakes the README's picture from the stored runs: `npm run bench -- screenshot [--store DIR] [--out FILE]`. */
export async function run(args: string[]): Promise<void> {
  const { store, out, view } = new Command('screenshot')
    .addOption(storeOption())
    .option('--out <file>', 'the picture', 'docs/dashboard.png')
    .option('--view <address>', 'what follows # in the address', '/overview')
    .parse(args, { from: 'user' })
    .opts<{ store?: string; out: string; view: string }>();
  await withScratchFolder(async (outDir) => {
    const { startPage, runs } = await writeDashboard({ storeDir: store, outDir });
    if (runs === 0) throw new InputError('the store is empty: fill it with `gatewatch backfill` first');
    const browser = await launchChromium();
    try {
      const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, colorScheme: 'light' });
      await page.goto(`${pathToFileURL(startPage).href}#${view}`);
      await untilDrawn(page);
      writeAtomically(out, await page.screenshot());
    } finally {
      await browser.close();
    }
  });
  console.log(`wrote ${out}`);
}
