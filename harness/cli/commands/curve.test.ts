import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Sandbox } from '../../testing/repository.ts';
import { readCurves } from '../dashboard/curve-files.ts';

const ADDER = `.model adder
.inputs a b c
.outputs sum carry
.names a b c sum
100 1
010 1
001 1
111 1
.names a b c carry
11- 1
1-1 1
-11 1
.end
`;

function project() {
  const sandbox = new Sandbox();
  sandbox.write({ 'adder.blif': ADDER });
  const curve = (...args) => sandbox.gatewatch('curve', ...args, '--effort', 'low', '--load-ff', '30');
  const json = async (...args) => JSON.parse((await curve(...args, '--json')).stdout);
  return { sandbox, curve, json };
}

it('trades delay for energy, and stores the curve for the dashboard', async () => {
  const { sandbox, json } = project();
  const [{ label, points }] = (await json('adder.blif', '--points', '5')).curves;
  expect(label).toBe('gp-sizing');
  expect(points.length).toBeGreaterThanOrEqual(3);
  for (const [index, point] of points.slice(1).entries()) {
    expect(point.delayNs).toBeGreaterThan(points[index].delayNs);
    expect(point.dynamicFj).toBeLessThan(points[index].dynamicFj);
  }
  const [stored] = readCurves(sandbox.path('.gatewatch'), () => expect.unreachable());
  expect(stored).toMatchObject({ circuit: 'adder', quantity: 'energyFj' });
  expect(stored.curves[0].points).toEqual(points.map(({ delayNs, energyFj }) => ({ delayNs, value: energyFj })));
});

it('chooses the standard threshold for speed, and the high one for a circuit that mostly idles', async () => {
  const thresholds = ['--threshold', 'standard=!*_HVT', '--threshold', 'high=*_HVT'];
  const { curves, choices } = await project().json(
    'adder.blif',
    ...thresholds,
    '--points',
    '3',
    '--activity',
    '0.0001',
  );
  expect(curves.map(({ label }) => label)).toEqual(['standard', 'high', 'mixed']);
  expect(choices.map(({ label }) => label)).toEqual(['standard', 'high']);
  expect(curves[1].points[0].leakageUw).toBeLessThan(curves[0].points[0].leakageUw / 2);
});

it('composes blocks: in series their delays add up, and side by side their energies', async () => {
  const { json } = project();
  const fastest = async (...circuits) =>
    (await json(...circuits, '--points', '2', '--interface-ff', '16')).curves[0].points[0];
  const one = await fastest('adder.blif');
  const beside = await fastest('adder.blif', '+', 'adder.blif');
  expect(beside.delayNs).toBe(one.delayNs);
  expect(beside.energyFj).toBeCloseTo(2 * one.energyFj, 6);
  expect((await fastest('adder.blif', 'adder.blif')).delayNs / one.delayNs).toBeCloseTo(2, 0);
});

it.each([
  [['--threshold', 'low=*_LVT'], 2, 'no usable cell of library'],
  [['--activity', '2'], 2, 'Expected at most 1'],
  [['+'], 2, '+ must stand between two circuits'],
  [['adder.blif', '--interface-ff', '0.001', '--points', '2'], 1, 'no sizing keeps the slew and load limits'],
])('stores nothing for %j, and says why', async (args, status, message) => {
  const { sandbox, curve } = project();
  expect(await curve('adder.blif', ...args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(existsSync(sandbox.path('.gatewatch', 'curves'))).toBe(false);
});
