import { expect, test } from 'vitest';
import type { Drawing } from '../../../harness/records/drawing.ts';
import { Dashboard, siteOf } from '../../testing/dashboard.ts';
import { commitNumber, passedCase, runRecord } from '../../testing/records.ts';

const MARKUP = '<b id=leak>"&';

/** An input, a critical gate in the lower left, and a register in the very middle. */
function drawingOf(hash: string): Drawing | undefined {
  if (hash === 'lost') return undefined;
  const gate = { name: 'gate', type: MARKUP, box: [100, 100, 200, 100] };
  return {
    format: 'gatewatch-drawing',
    version: 1,
    unitUm: 0.02,
    width: 1000,
    height: 1000,
    core: [100, 100, 800, 800],
    cellCount: 2,
    utilisation: 0.06,
    overflowUm: 0,
    congestion: { columns: 1, rows: 1, percents: [hash === 'crowded' ? 120 : 30] },
    types: [
      [MARKUP, 'logic'],
      ['DFF_X1', 'register'],
    ],
    cells: [
      ['gate', 0, gate.box],
      [MARKUP, 1, [400, 450, 200, 100]],
    ],
    ports: [[MARKUP, 'input', 0, 150]],
    wires: [['across', [0, 500, 1000, 500]]],
    skippedSteps: 0,
    path: [
      { net: MARKUP, arrivalNs: 0.01, at: [0, 150], runs: [0, 150, 150, 150] },
      { net: 'y', cell: gate, arrivalNs: 0.25, at: [250, 150], runs: [250, 150, 250, 1000] },
    ],
  };
}

const RUNS = [
  [passedCase('adder', { wire: 100, drawing: 'roomy' }), passedCase('rom', { wire: 50, drawing: 'lost' })],
  [passedCase('adder', { wire: 121, drawing: 'crowded' }), passedCase('rom', { wire: 50, drawing: 'lost' })],
].map((results, number) => runRecord(commitNumber(number), results));

test('a layout is explored by mouse and by keyboard, and its names stay text', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS, { drawingOf }));
  const { page } = dashboard;
  expect(await dashboard.text('.verdict')).toContain('Wire length got worse');
  expect(await dashboard.text('.card[aria-label="Wire length"]')).toContain('+10.0% since previous');
  await dashboard.follow('Layouts');
  const view = page.locator('#layout-view');
  const transform = () => page.locator('.world').getAttribute('transform');
  const whole = await transform();
  expect(await page.locator('.labels .arrival').allTextContents()).toEqual(['0.250 ns', '0.010']);
  await view.hover();
  expect(await dashboard.text('.layout-tip')).toBe(`${MARKUP} (DFF_X1)`);
  expect(await page.locator('#leak').count()).toBe(0);

  await view.focus();
  await page.mouse.wheel(0, -300);
  await expect.poll(transform).not.toBe(whole);
  const zoomed = await transform();
  await dashboard.follow('Wires');
  expect(await transform()).toBe(zoomed);
  await view.hover();
  expect(await dashboard.text('.layout-tip')).toBe('Net across');
  await page.mouse.down();
  await page.mouse.move(300, 400);
  await page.mouse.up();
  expect(await transform()).not.toBe(zoomed);

  for (const key of 'nn') await view.press(key);
  expect(await dashboard.text('.layout-tip')).toBe(`Step 2 of 2: gate (${MARKUP}) drives y at 0.250 ns`);
  expect(await dashboard.text('[aria-current="step"]')).toBe(`${MARKUP} y 0.250`);
  await view.press('0');
  expect(await transform()).toBe(whole);
  await dashboard.expectAccessible();
  await dashboard.go('#/layouts?name=rom');
  expect(await dashboard.text('main')).toContain('does not hold the drawing');
});

test('a changed layout stands beside the old one, and a dropped one is no gain', async (context) => {
  const dropped = runRecord(commitNumber(2), [passedCase('adder', { power: 50 }), passedCase('rom', { power: 50 })]);
  const options = { colorScheme: 'dark', viewport: { width: 360, height: 740 } } as const;
  const dashboard = await Dashboard.open(context, siteOf([...RUNS, dropped], { drawingOf }), options);
  expect(await dashboard.text('h1')).toBe('2 circuits without a layout now');
  expect(await dashboard.text('.card[aria-label="Power"]')).toContain('– since previous');
  await dashboard.go(`#/circuit?name=adder&layer=congestion&at=${RUNS[1].commit.hash}`);
  expect(await dashboard.text('#layout-before .legend')).toContain('20–40% of tracks');
  expect(await dashboard.text('#layout-after .legend')).toContain('Over 100% of tracks');
  expect(await dashboard.text('main')).not.toMatch(/NaN|undefined|failed/);
  await dashboard.expectAccessible();
});
