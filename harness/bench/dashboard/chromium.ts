import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { InputError } from '../../../engine/support/errors.ts';

export function launchChromium(): Promise<Browser> {
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (!executablePath) throw new InputError('this needs `chromium` on the PATH');
  return chromium.launch({ executablePath });
}

/** Resolves once the dashboard has drawn its current address, and the browser has painted it. */
export async function untilDrawn(page: Page): Promise<void> {
  const painted = (): Promise<unknown> =>
    page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  await painted();
  await page.waitForSelector('#app[aria-busy="false"]');
  await painted();
}
