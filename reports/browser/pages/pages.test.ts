import { expect, test } from 'vitest';
import type { CurveRecord } from '../../../harness/records/curve-record.ts';
import { Dashboard, siteOf } from '../../testing/dashboard.ts';
import { commitNumber, machineNamed, passedCase, runRecord, wrongCase } from '../../testing/records.ts';

const accepted = [{ metrics: ['delay' as const], reason: 'hold times are now met' }];
const COMMITS = Array.from({ length: 12 }, (_, number) => commitNumber(number, number === 8 ? { accepted } : {}));
const short = (number: number) => COMMITS[number].hash.slice(0, 7);

/** A new library at 2, a large case joins at 3, rom is wrong at 4, adder's power steps at 6 and its delay at 8. */
function resultsAt(number: number) {
  const key = number < 2 ? 'old' : 'key';
  return [
    passedCase('adder', { key, power: number < 6 ? 100 : 133.1, delay: number < 8 ? 1 : 1.331 }),
    number === 4 ? wrongCase('rom') : passedCase('rom', { key, power: 50 }),
    ...(number < 3 ? [] : [passedCase('multiplier', { power: 900 })]),
  ];
}

const RUNS = [
  ...COMMITS.map((commit, number) => runRecord(commit, resultsAt(number))),
  runRecord(COMMITS[11], [passedCase('adder', { power: 266.2 }), passedCase('rom', { power: 100 })], {
    engine: 'abc',
    machine: machineNamed('two'),
  }),
];

const CURVES: CurveRecord[] = [3, 5].map((value, day) => ({
  format: 'gatewatch-curves',
  version: 1,
  circuit: 'adder',
  library: 'cells',
  quantity: 'energyFj',
  createdAt: `2025-01-0${day + 1}T00:00:00Z`,
  commit: null,
  curves: [
    {
      label: 'gp-sizing',
      points: [
        { delayNs: 1, value: 9 },
        { delayNs: 2, value },
      ],
    },
  ],
}));

test('leads from the overview to the commit, the circuit and the cause in two clicks', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS));
  expect(await dashboard.text('h1')).toBe('The latest commit is within the limits, but power got worse before it');
  expect((await dashboard.rows('events')).map((row) => row.slice(0, 4))).toEqual([
    [short(8), 'Accepted', '', '+10.0%'],
    [short(6), 'Step', '+10.0%', ''],
    [short(4), 'Failure', '', ''],
    [short(2), 'Break', '', ''],
  ]);
  expect(await dashboard.text('#events')).toContain('hold times are now met');
  await dashboard.follow(short(6));
  expect((await dashboard.rows('ratios'))[0].slice(0, 4)).toEqual(['adder', 'Passed', '133.1', '+33.1%']);
  await dashboard.follow('adder');
  expect((await dashboard.rows('power'))[0]).toEqual(['Switching', '70.00', '103.1', '+47.3%']);
  expect((await dashboard.rows('cells'))[0].slice(0, 5)).toEqual(['NAND2_X1', '10', '0', '103.1', '+33.1']);
  expect(await dashboard.rows('path-before')).toHaveLength(2);
});

test('gives the verdict of the latest commit', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS.slice(0, 5)));
  expect(await dashboard.text('h1')).toBe('1 circuit failed');
  expect(await dashboard.rows('failures')).toEqual([['rom', 'Wrong netlist', 'Output sum is 0 where it should be 1']]);
  await dashboard.follow('rom');
  expect(await dashboard.rows('counterexample')).toEqual([
    ['a', '1'],
    ['b', '0'],
  ]);

  const partial = runRecord(COMMITS[2], [passedCase('adder', { key: 'old' })]);
  const verdicts = [
    [RUNS.slice(0, 2), 'No circuit got worse'],
    [RUNS.slice(0, 3), 'All 2 circuits passed their checks'],
    [RUNS.slice(0, 7), 'Power got worse'],
    [RUNS.slice(0, 9), 'A regression was accepted'],
    [[...RUNS.slice(0, 2), partial], '1 circuit missing from this run'],
  ] as const;
  for (const [runs, headline] of verdicts) {
    await dashboard.drawnAfter(dashboard.page.goto(`file://${siteOf(runs)}`));
    expect(await dashboard.text('h1')).toBe(headline);
  }
});

test('hovers and zooms, by mouse and by keyboard', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS), { hash: '#/trends' });
  const { page } = dashboard;
  const box = await page.locator('#chart-power .u-over').evaluate((plot) => plot.getBoundingClientRect().toJSON());
  const moveTo = (commit: number, y = box.y + 40) =>
    page.mouse.move(box.x + (box.width * (commit + 0.3)) / 11.6, y, { steps: 4 });
  await moveTo(6);
  await moveTo(6, box.bottom + 60);
  const tip = await dashboard.text('#chart-power .tip');
  for (const part of [short(6), 'Test Author', 'Change 6', '181.6 µW', '+10.0%']) expect(tip).toContain(part);
  expect(await page.getByRole('link', { name: 'Open the commit' }).getAttribute('href')).toBe(
    `https://example.org/team/chip/commit/${COMMITS[6].hash}`,
  );

  await moveTo(5);
  await page.mouse.down();
  await moveTo(9);
  await dashboard.drawnAfter(page.mouse.up());
  await dashboard.drawnAfter(page.reload());
  expect((await dashboard.rows('commits')).map(([commit]) => commit)).toEqual([9, 8, 7, 6, 5].map(short));

  await page.focus('#chart-delay');
  await dashboard.drawnAfter(page.keyboard.press('+'));
  expect(await dashboard.rows('commits')).toHaveLength(3);
  for (const key of ['End', 'ArrowLeft']) await page.keyboard.press(key);
  expect(await dashboard.text('#chart-delay .tip')).toContain('hold times are now met');
  await dashboard.drawnAfter(page.keyboard.press('Enter'));
  expect(await dashboard.text('[aria-label="Head"] .commit')).toContain('Change 8');
});

test('filters and sorts the circuits, and keeps both in the address and the CSV', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS), { hash: '#/circuits' });
  const names = async () => (await dashboard.rows('circuits')).map(([name]) => name);
  await dashboard.follow('Power µW');
  expect(await names()).toEqual(['multiplier', 'adder', 'rom']);
  await dashboard.follow('Power µW');
  await dashboard.drawnAfter(dashboard.page.getByLabel('Filter circuits').pressSequentially('ER'));
  await dashboard.drawnAfter(dashboard.page.reload());
  expect(await names()).toEqual(['adder', 'multiplier']);
  expect((await dashboard.csv('circuits')).map((line) => line.split(',').slice(0, 4).join())).toEqual([
    'Circuit,Status,Power (µW),Power change (%)',
    'adder,Passed,133.1,0',
    'multiplier,Passed,900,0',
  ]);

  await dashboard.go('#/circuits?show=heat');
  expect(
    (await dashboard.rows('heat-map')).map((row) =>
      row
        .slice(1)
        .map((sign) => sign || '.')
        .join(''),
    ),
  ).toEqual(['.○...+.....', '.○.✕.......', '..○........']);
  await dashboard.page.focus('#heat-map');
  for (const key of ['ArrowRight', 'ArrowRight', 'ArrowDown']) await dashboard.page.keyboard.press(key);
  await dashboard.drawnAfter(dashboard.page.keyboard.press('Enter'));
  expect(await dashboard.text('.verdict')).toContain('Wrong netlist');
});

test('compares engines, and neither run times across machines nor figures across libraries', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS), { hash: '#/compare' });
  await dashboard.follow('Against abc');
  expect(await dashboard.text('.card[aria-label="Power"]')).toContain('−50.0%');
  expect(await dashboard.text('.card[aria-label="Run time"]')).toContain('Not comparable');
  expect(await dashboard.page.locator('.scatter .shaft').count()).toBe(4);
  expect((await dashboard.rows('ratios')).at(-1)?.slice(0, 2)).toEqual(['multiplier', 'New']);

  await dashboard.drawnAfter(dashboard.page.selectOption('#pick-baseEngine', 'builtin'));
  await dashboard.drawnAfter(dashboard.page.selectOption('#pick-base', COMMITS[0].hash.slice(0, 12)));
  expect(await dashboard.text('.notice')).toContain('2 circuits not compared');
  expect(await dashboard.text('.card[aria-label="Power"]')).toContain('Not comparable');
});

test('follows a deep link, and says when it names something that is not there', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS), {
    hash: `#/circuit?name=adder&at=${short(9)}&against=${short(3)}`,
  });
  expect(await dashboard.text('.card[aria-label="Delay"]')).toBe('Delay 1.331 ns +33.1% from 1.000');
  expect(await dashboard.text('.caption')).toContain('Proved equal to its golden outputs; 256 vectors');
  await dashboard.go('#/trends?suite=gone&from=abcdef0');
  expect(await dashboard.text('.notice')).toMatch(/no suite “gone”.*no run of “abcdef0”/);
});

test('offers every commit of a long history as the baseline', async (context) => {
  const runs = Array.from({ length: 120 }, (_, number) =>
    runRecord(commitNumber(number), [passedCase('adder', { power: number === 0 ? 200 : 100 })]),
  );
  const dashboard = await Dashboard.open(context, siteOf(runs));
  await dashboard.page.focus('#pick-baseline');
  await dashboard.drawnAfter(dashboard.page.keyboard.press('End'));
  expect(await dashboard.text('.card[aria-label="Power"]')).toContain('−50.0% since baseline');
});

test('plots the newest trade-off curve of each label', async (context) => {
  const dashboard = await Dashboard.open(context, siteOf([], { curves: CURVES }));
  expect(await dashboard.page.locator('.curve title').allTextContents()).toEqual([
    'gp-sizing: 9.000 fJ at 1.000 ns',
    'gp-sizing: 5.000 fJ at 2.000 ns',
  ]);
  expect((await dashboard.csv('curves-0'))[2]).toBe('adder,cells,gp-sizing,,2,5');
});

test.for([
  { colorScheme: 'light', viewport: { width: 1280, height: 800 } },
  { colorScheme: 'dark', viewport: { width: 360, height: 740 } },
] as const)('every page is accessible, $colorScheme at $viewport.width pixels', async (options, context) => {
  const dashboard = await Dashboard.open(context, siteOf(RUNS, { curves: CURVES, notes: ['A note.'] }), options);
  const compare = `compare?base=${short(3)}&head=${short(4)}`;
  for (const page of [
    'overview',
    'trends',
    'circuits',
    'circuits?show=heat',
    'circuit?name=adder',
    compare,
    `${compare}&circuit=rom`,
    'curves',
  ]) {
    await dashboard.go(`#/${page}`);
    await dashboard.expectAccessible();
  }
});

test('an empty store and a store of one run say what to do next', async (context) => {
  const empty = await Dashboard.open(context, siteOf([]));
  expect(await empty.text('main')).toMatch(/^No runs yet.*gatewatch run/);
  await empty.expectAccessible();

  const single = await Dashboard.open(context, siteOf([runRecord(null, resultsAt(0))]));
  expect(await single.text('h1')).toBe('All 2 circuits passed their checks');
  expect(await single.rows('results')).toHaveLength(2);
  await single.expectAccessible();
  for (const page of ['trends', 'circuits?show=heat', 'circuit?name=rom', 'compare']) {
    await single.go(`#/${page}`);
    expect(await single.text('main')).not.toMatch(/NaN|undefined|could not be drawn/);
  }
});
