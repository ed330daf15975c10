import { expect, test } from 'vitest';
import type { Model } from '../../design/model.ts';
import { parserOf } from '../../formats/testing/circuits.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { range } from '../../support/arrays.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { Timer } from '../timing/timer.ts';
import { simulateActivity } from './activity.ts';
import { glitchPowerUw } from './glitch.ts';
import { PowerAnalysis } from './power.ts';

const conditions = loadConditions();
const glitchUwOf = (model: Model, stimulus?: Stimulus) => glitchPowerUw(new Timer(model, conditions), stimulus);
const netlistOf = (gates: string) => parserOf('blif')(`.inputs a b\n.outputs y\n${gates}\n.end`);

/** y compares `from` with a late copy of itself, so it pulses once for each toggle of `from`. */
function edgeDetector(from: string) {
  const buffers = range(8).map((k) => `.gate BUF_X1 A=${k === 0 ? from : `n${k}`} Y=n${k + 1}\n`);
  return `${buffers.join('')}.gate XOR2_X1 A=${from} B=n8 Y=y`;
}

/** The power of y alone, were it to toggle at this rate, caused by each input in turn. */
function pulsePowerUw(model: Model, toggleRate: number) {
  const activity = simulateActivity(model);
  activity.toggleRates.fill(0)[model.outputs[0]] = toggleRate;
  activity.jointRates.fill(1);
  const { switchingUw, internalUw } = new PowerAnalysis(model, conditions, activity).totals();
  return switchingUw + internalUw;
}

test('logic with no races has no glitch power', () => {
  expect(glitchUwOf(netlistOf('.gate INV_X1 A=a Y=n\n.gate BUF_X1 A=n Y=y'))).toBe(0);
});

test('a pulse costs two toggles, on a net that zero-delay simulation finds still', () => {
  const model = netlistOf(edgeDetector('a'));
  expect(simulateActivity(model).toggleRates[model.outputs[0]]).toBe(0);
  expect(glitchUwOf(model) / pulsePowerUw(model, 1)).toBeCloseTo(1, 1);
  expect(glitchUwOf(model)).toBe(glitchUwOf(model));
});

test('glitches follow the stimulus', () => {
  const model = netlistOf(edgeDetector('a'));
  const restless = { recorded: [{ probability: 0.5, toggleRate: 1 }] };
  expect(glitchUwOf(model, restless)).toBeCloseTo(pulsePowerUw(model, 2), 9);
  expect(glitchUwOf(model, { inputProbabilities: [1, 0.5] })).toBe(0);
});

test('a register launches its changes, and its clock adds none', () => {
  const model = netlistOf(`.gate DFF_X1 D=d CK=b Q=q\n.gate INV_X1 A=q Y=d\n${edgeDetector('q')}`);
  expect(glitchUwOf(model)).toBeCloseTo(pulsePowerUw(model, 2), 9);
});
