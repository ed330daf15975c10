import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, expect, onTestFinished, type TestContext } from 'vitest';
import { needTools, scratchFolder } from '../../engine/testing/judges.ts';
import { launchChromium, untilDrawn } from '../../harness/bench/dashboard/chromium.ts';
import type { RunRecord } from '../../harness/records/run-record.ts';
import { type SiteSource, writeSite } from '../site/write-site.ts';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const LIMIT = { meanPercent: 1, casePercent: 5 };

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Writes a site whose main branch holds the commits of the runs on `main`, in their order. Returns its start page. */
export function siteOf(runs: readonly RunRecord[], given: Partial<SiteSource> = {}): string {
  const onMain = runs.flatMap(({ commit, branch }) =>
    commit && branch === 'main' ? [[commit.hash, commit] as const] : [],
  );
  return writeSite(scratchFolder(), {
    runs,
    branches: { lines: [{ name: 'main', commits: [...new Map(onMain).values()] }], current: 'main', isShallow: false },
    curves: [],
    repository: { name: 'team/chip', commitUrl: 'https://example.org/team/chip/commit/' },
    limits: { power: LIMIT, delay: LIMIT, area: LIMIT, wire: LIMIT },
    notes: [],
    ...given,
  }).startPage;
}

/** A page in real Chromium. The test fails on any console message or error, and any request that is not for a file. */
export class Dashboard {
  readonly page: Page;
  readonly troubles: string[] = [];
  private readonly url: string;

  private constructor(page: Page, file: string) {
    this.page = page;
    this.url = pathToFileURL(file).href;
    page.setDefaultTimeout(60_000);
    page.on('console', (message) => this.troubles.push(message.text()));
    page.on('pageerror', (error) => this.troubles.push(error.message));
    page.on('request', (request) => /^(file|blob|data):/.test(request.url()) || this.troubles.push(request.url()));
  }

  static async open(
    context: TestContext,
    file: string,
    options: Parameters<Browser['newPage']>[0] & { hash?: string } = {},
  ) {
    needTools(context, 'chromium');
    browser ??= launchChromium();
    const dashboard = new Dashboard(await (await browser).newPage({ offline: true, ...options }), file);
    onTestFinished(async () => {
      await dashboard.page.close();
      expect(dashboard.troubles).toEqual([]);
    });
    await dashboard.go(options.hash ?? '');
    return dashboard;
  }

  async go(hash: string) {
    await this.drawnAfter(this.page.goto(this.url + hash));
  }

  async drawnAfter(action: Promise<unknown>) {
    await action;
    await untilDrawn(this.page);
  }

  follow(name: string) {
    return this.drawnAfter(this.page.getByRole('link', { name, exact: true }).first().click());
  }

  async text(selector: string) {
    return (await this.page.locator(selector).allInnerTexts()).join(' ').replace(/\s+/g, ' ').trim();
  }

  rows(table: string) {
    return this.page.$$eval(`#${table} tbody tr`, (rows) =>
      rows.map((row) => [...row.children].map((cell) => cell.textContent.trim())),
    );
  }

  async csv(table: string) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.page.click(`#${table}-csv`)]);
    return readFileSync(await download.path(), 'utf8')
      .slice(1)
      .trimEnd()
      .split('\n');
  }

  /** No serious or critical finding of axe-core, and nothing wider than the window. */
  async expectAccessible() {
    if (await this.page.evaluate('!window.axe')) await this.page.evaluate(AXE);
    const { violations } = (await this.page.evaluate(
      "axe.run({ resultTypes: ['violations'] })",
    )) as import('axe-core').AxeResults;
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(
      serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
      this.page.url(),
    ).toEqual([]);
    expect(
      await this.page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth),
      this.page.url(),
    ).toBe(true);
  }
}
