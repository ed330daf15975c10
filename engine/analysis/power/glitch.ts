import type { Model } from '../../design/model.ts';
import type { PathDelays } from '../../design/path-delays.ts';
import { lowerModel, UNDRIVEN } from '../../logic/lower.ts';
import { AigSimulator } from '../../logic/simulation/aig-simulator.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import { TimedSimulator } from '../simulation/timed-simulator.ts';
import { wavesOf } from '../simulation/toggle-counts.ts';
import { pathDelaysOf } from '../timing/path-delays.ts';
import type { Timer } from '../timing/timer.ts';
import type { Activity } from './activity.ts';
import { PowerAnalysis } from './power.ts';

/** One word of independent sequences, each of this many cycles. */
const SEQUENCES = 32;
const CYCLES = 32;

/** No new cycle starts once this much work is done. Large netlists so get fewer cycles. */
const WORK_BUDGET = 3_000_000;
/** A single cycle may be quadratic in the netlist, so it too is cut off, this far beyond the budget. */
const OVERRUN_FOR_A_PIN = 100;

/**
 * The power of the toggles that zero-delay simulation misses: pulses that come and go within a cycle because a
 * gate's inputs arrive at different times. Each is charged as two full swings, by the same model as other toggles.
 */
export function glitchPowerUw(timer: Timer, stimulus: Stimulus = {}): number {
  const { model, conditions } = timer;
  const power = new PowerAnalysis(model, conditions, glitchActivity(model, pathDelaysOf(timer), stimulus));
  const { switchingUw, internalUw } = power.totals();
  power.dispose();
  return switchingUw + internalUw;
}

/** The rates of glitch toggles alone. */
function glitchActivity(model: Model, delays: PathDelays, stimulus: Stimulus): Activity {
  const simulator = new TimedSimulator(model, delays);
  const { settled, sourceWords } = sequencesOf(model, simulator.sources, stimulus);
  const workLimit = WORK_BUDGET + OVERRUN_FOR_A_PIN * model.pinCount;
  const sourceValues = new Uint8Array(simulator.sources.length);
  let cycles = 0;
  for (; cycles < SEQUENCES * CYCLES && simulator.work < WORK_BUDGET; cycles++) {
    const lane = Math.floor(cycles / CYCLES);
    const words = sourceWords[cycles % CYCLES];
    if (cycles % CYCLES === 0) simulator.settleAt(new Uint8Array(settled.map((word) => (word >>> lane) & 1)));
    for (let k = 0; k < words.length; k++) sourceValues[k] = (words[k] >>> lane) & 1;
    simulator.step(sourceValues, workLimit);
  }
  const pace = stimulus.workload?.pace ?? 1;
  return {
    probabilities: new Float64Array(model.netCount),
    toggleRates: simulator.glitchToggles.map((toggles) => (pace * toggles) / cycles),
    jointRates: simulator.pathGlitchToggles.map((toggles) => (pace * toggles) / cycles),
    firstJoint: delays.firstPaths,
  };
}

/** Zero-delay values, a sequence in each bit: of every net at the start, and of `sources` in each later cycle. */
function sequencesOf(
  model: Model,
  sources: Int32Array,
  stimulus: Stimulus,
): { settled: Int32Array; sourceWords: Int32Array[] } {
  const { network, literals } = lowerModel(model);
  const waves = wavesOf(network, stimulus, 1, 1 + CYCLES);
  const simulator = new AigSimulator(network.aig);
  const wordsIn = (cycle: number, wanted: Int32Array): Int32Array => {
    for (const [input, wave] of waves.entries()) simulator.rows[(input + 1) * simulator.words] = wave[cycle];
    simulator.run();
    return wanted.map((literal) => (literal === UNDRIVEN ? 0 : simulator.word(literal, 0)));
  };
  const ofSources = sources.map((net) => literals[net]);
  return {
    settled: wordsIn(0, literals),
    sourceWords: Array.from({ length: CYCLES }, (_, cycle) => wordsIn(1 + cycle, ofSources)),
  };
}
