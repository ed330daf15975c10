import type { Random } from '../../support/random.ts';

/** Mehrotra's switching activity profiles (7.7). */
export const INPUT_PROFILES = ['flat', 'halving', 'random'] as const;
export type InputProfile = (typeof INPUT_PROFILES)[number];

/** The most that an input can toggle in a cycle while its values are independent. */
export const FULL_TOGGLE_RATE = 0.5;

export interface ProfileOptions {
  readonly profile: InputProfile;
  /** The toggle rate of the busiest input. */
  readonly peakRate: number;
  readonly random: Random;
}

/**
 * How often each input bit is 1. A halving profile starts afresh at the first bit of each word: the inputs whose
 * names differ only in a final index, such as `a[3]`, `a(3)` or `a3`. Inputs without an index form one word.
 */
export function inputProbabilitiesOf(
  names: readonly string[],
  { profile, peakRate, random }: ProfileOptions,
): number[] {
  const bitsSeen = new Map<string, number>();
  return names.map((name) => {
    if (profile === 'flat') return probabilityAtRate(peakRate);
    if (profile === 'random') return probabilityAtRate(peakRate * random.fraction());
    const word = /^(.*?)\d+\W?$/.exec(name)?.[1] ?? '';
    const bit = bitsSeen.get(word) ?? 0;
    bitsSeen.set(word, bit + 1);
    return probabilityAtRate(peakRate / 2 ** bit);
  });
}

/** The lesser root of 2p(1 − p) = rate, so that a quiet input rests at 0. */
function probabilityAtRate(toggleRate: number): number {
  return (1 - Math.sqrt(1 - 2 * toggleRate)) / 2;
}
