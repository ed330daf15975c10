import {
  FULL_TOGGLE_RATE,
  INPUT_PROFILES,
  type InputProfile,
  inputProbabilitiesOf,
} from '../../analysis/power/input-profiles.ts';
import type { Stimulus } from '../../analysis/simulation/random-driver.ts';
import { InputError } from '../../support/errors.ts';
import { Random } from '../../support/random.ts';
import type { Job, Setting } from '../flow.ts';

export const PROFILE_SETTINGS: Readonly<Record<string, Setting>> = {
  profile: { summary: 'how switching is spread over the inputs', fallback: 'flat', choices: INPUT_PROFILES },
  activity: { summary: 'the toggles of the busiest input in one cycle, at most 0.5', fallback: `${FULL_TOGGLE_RATE}` },
};

/** The job's own stimulus, unless its settings ask for a profile. A recorded signal keeps its recording. */
export function profiledStimulus({ source, stimulus, settings, seed }: Job): Stimulus {
  const profile = settings.profile as InputProfile;
  const peakRate = Number(settings.activity);
  if (peakRate > FULL_TOGGLE_RATE) {
    throw new InputError(`activity takes a number from 0 to ${FULL_TOGGLE_RATE}, not "${settings.activity}"`);
  }
  if (profile === 'flat' && peakRate === FULL_TOGGLE_RATE) return stimulus;
  const options = { profile, peakRate, random: new Random(seed) };
  return { ...stimulus, inputProbabilities: inputProbabilitiesOf(source.entity.inputNames, options) };
}
