import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../engine/testing/judges.ts';
import { verdictOn } from '../../../harness/compare/testing/results.ts';
import { comparisonPage } from '../../site/comparison-page.ts';
import { Dashboard, siteOf } from '../../testing/dashboard.ts';
import { commitNumber, passedCase, runRecord } from '../../testing/records.ts';

const MARKUP = `</script></noscript><!--"'><b id=leak>{{x}}&amp;#?%</b>`;
const NAME = `=${MARKUP}`;
const RUNS = [100, 120].map((power, number) => {
  const commit = commitNumber(number, {
    subject: `@${MARKUP}`,
    author: MARKUP,
    accepted: [{ metrics: ['area'], reason: MARKUP }],
  });
  const results = [NAME, '__proto__'].map((name) => passedCase(name, { power, flow: MARKUP }));
  return runRecord(commit, results, { branch: MARKUP, suite: MARKUP, engine: MARKUP });
});

async function expectOnlyText(dashboard: Dashboard) {
  expect(await dashboard.page.locator('#leak').count()).toBe(0);
  expect(await dashboard.text('main')).toContain(MARKUP);
}

test('names stay text on every page, in links and in CSV', async (context) => {
  const site = siteOf(RUNS);
  const dashboard = await Dashboard.open(context, site);
  await dashboard.page.locator('.u-over').first().hover();
  expect(await dashboard.text('.tip')).toContain(`@${MARKUP}`);
  await expectOnlyText(dashboard);
  expect((await dashboard.csv('regressions'))[1]).toMatch(/^"'=</);
  expect((await dashboard.csv('events'))[1]).toContain(`"'@<`);
  await dashboard.follow(NAME);
  expect(await dashboard.text('h1')).toBe(`Circuits / ${NAME}`);
  const text = encodeURIComponent(MARKUP);
  for (const page of [
    `trends?from=${text}`,
    `circuits?filter=${text}`,
    'circuits?show=heat',
    'circuit?name=__proto__',
    'compare',
  ]) {
    await dashboard.go(`#/${page}`);
    await expectOnlyText(dashboard);
  }

  const page = await dashboard.page.context().browser()?.newPage({ javaScriptEnabled: false });
  await page?.goto(dashboard.page.url());
  expect(await page?.locator('td').first().textContent()).toBe(NAME);
  await page?.close();
});

test('a comparison is one file, with its verdict and each circuit’s details', async (context) => {
  const file = join(scratchFolder(), 'comparison.html');
  writeFileSync(
    file,
    comparisonPage({
      base: RUNS[0],
      head: RUNS[1],
      verdict: verdictOn(RUNS[0].results, RUNS[1].results, { notes: [MARKUP] }),
    }),
  );
  const dashboard = await Dashboard.open(context, file);
  expect(await dashboard.text('.verdict')).toMatch(/^Failed: /);
  expect(await dashboard.text('.verdict')).toContain(`Worth a look: ${MARKUP}`);
  expect(await dashboard.text('.card[aria-label="Power"]')).toContain('+20.0%');
  await dashboard.expectAccessible();
  await dashboard.follow(NAME);
  expect((await dashboard.rows('power'))[0]).toEqual(['Switching', '70.00', '90.00', '+28.6%']);
  await expectOnlyText(dashboard);
});
