import type { ChangeListener, Recording } from '../../formats/activity/recording.ts';
import { UNKNOWN } from '../../formats/activity/totals.ts';
import { grown } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import type { Stimulus } from '../simulation/random-driver.ts';
import type { Workload } from '../simulation/replay-driver.ts';
import { randomRow } from '../simulation/stimulus.ts';

/** A workload, but for how fast it runs. */
export interface SampledInputs extends Omit<Workload, 'pace'> {
  /** Within the window: the cycles that ended, and the rising edges of the fastest clock. Without a clock both count changes. */
  readonly countedCycles: number;
  readonly clockEdges: number;
}

/** An input that is not recorded but resets the circuit is active for this many cycles. */
const RESET_CYCLES = 2;

/**
 * Cuts a dump into cycles. A cycle ends wherever a clock rises, and each input has the value that it held just before.
 * Without clocks, each instant at which an input changes starts a cycle. An input keeps its last level while it is
 * unknown, and starts at 0. Undefined if the dump has no changes to go through, or fewer than two cycles.
 *
 * `bits` has the recording's bit for each input; one without follows `stimulus`, which also names the clocks and resets.
 */
export function sampleInputs(
  recording: Recording,
  bits: readonly (number | undefined)[],
  macroBits: ReadonlyMap<string, number>,
  stimulus: Stimulus,
): SampledInputs | undefined {
  const allBits = [...bits, ...macroBits.values()];
  const sampler = new Sampler(allBits, {
    ...stimulus,
    clocks: stimulus.clocks?.filter((clock) => clock < bits.length),
  });
  recording.changes?.(new Set(allBits.filter((bit) => bit !== undefined)), sampler);
  const { cycles, uncounted, edges } = sampler;
  const firstCounted = Math.max(1, uncounted);
  if (cycles <= firstCounted) return undefined;
  const words = Math.ceil(cycles / 32);
  const random = new Random(stimulus.seed ?? 1);
  const inputs = bits.map((bit, input) => {
    if (bit !== undefined) return sampler.waves[input].slice(0, words);
    const probability = stimulus.inputProbabilities?.[input];
    const reset = stimulus.resets?.find((found) => found.input === input);
    if (!reset || probability === reset.active) return randomRow(random, words, probability);
    const wave = new Int32Array(words).fill(reset.active - 1);
    wave[0] ^= 2 ** RESET_CYCLES - 1;
    return wave;
  });
  const macroOutputs = new Map(
    [...macroBits.keys()].map((name, k) => [name, sampler.waves[bits.length + k].slice(0, words)]),
  );
  const isClocked = sampler.clocks.length > 0;
  const countedCycles = cycles - (isClocked ? uncounted : firstCounted);
  return {
    cycles,
    firstCounted,
    inputs,
    macroOutputs,
    countedCycles,
    clockEdges: isClocked ? Math.max(...edges) : countedCycles,
  };
}

class Sampler implements ChangeListener {
  readonly clocks: readonly number[];
  readonly waves: Int32Array[];
  /** By clock, within the window. */
  readonly edges: number[];
  cycles = 0;
  uncounted = 0;
  private readonly inputsByBit = new Map<number, number[]>();
  // By input.
  private readonly levels: Uint8Array;
  private readonly levelsBefore: Uint8Array;
  private readonly changed = new Set<number>();
  /** Resets that have been active, but not yet at a clock's edge: one that is over by then may still have acted. */
  private readonly pendingResets = new Map<number, number>();
  private readonly activeLevels: ReadonlyMap<number, number>;

  constructor(bits: readonly (number | undefined)[], { clocks = [], resets = [] }: Stimulus) {
    this.clocks = clocks.filter((clock) => bits[clock] !== undefined);
    this.edges = this.clocks.map(() => 0);
    this.waves = bits.map(() => new Int32Array(1));
    this.levels = new Uint8Array(bits.length).fill(UNKNOWN);
    this.levelsBefore = this.levels.slice();
    this.activeLevels = new Map(resets.map(({ input, active }) => [input, active]));
    for (const [input, bit] of bits.entries()) {
      if (bit !== undefined) this.inputsByBit.set(bit, [...(this.inputsByBit.get(bit) ?? []), input]);
    }
  }

  change(bit: number, level: number): void {
    if (level === UNKNOWN) return;
    for (const input of this.inputsByBit.get(bit) ?? []) {
      if (this.levels[input] === level) continue;
      this.levels[input] = level;
      this.changed.add(input);
    }
  }

  endInstant(isCounted: boolean): void {
    const { clocks, levels, levelsBefore, changed } = this;
    const rises = (clock: number): boolean => levelsBefore[clock] === 0 && levels[clock] === 1;
    if (clocks.some(rises)) {
      const values = levelsBefore.slice();
      for (const [input, active] of this.pendingResets) values[input] = active;
      this.pendingResets.clear();
      for (const [k, clock] of clocks.entries()) {
        values[clock] = Number(rises(clock));
        if (isCounted) this.edges[k] += values[clock];
      }
      this.addCycle(values, isCounted);
    } else if (clocks.length === 0 && [...changed].some((input) => levels[input] !== levelsBefore[input])) {
      this.addCycle(levels, isCounted);
    }
    for (const input of changed) {
      if (levels[input] === this.activeLevels.get(input)) this.pendingResets.set(input, levels[input]);
      levelsBefore[input] = levels[input];
    }
    changed.clear();
  }

  private addCycle(values: Uint8Array, isCounted: boolean): void {
    const { waves } = this;
    const cycle = this.cycles++;
    if (!isCounted) this.uncounted++;
    for (let input = 0; input < waves.length; input++) {
      waves[input] = grown(waves[input], (cycle >> 5) + 1);
      if (values[input] === 1) waves[input][cycle >> 5] |= 1 << (cycle & 31);
    }
  }
}
