import { randomRow } from '../../../analysis/simulation/stimulus.ts';
import type { AndGraph } from '../../../logic/aig.ts';
import type { SignalStatistics } from '../../../logic/signal-statistics.ts';
import { Random } from '../../../support/random.ts';
import { ArrivalTimes, type DelayModel } from '../arrival-times.ts';
import type { SwitchingModel } from '../reorder.ts';
import { resubstitution } from '../resubstitute.ts';
import { type AnnotatedGraph, bypass, DELAY_RULES, POWER_RULES } from '../rules.ts';
import { ZeroDelaySwitching } from '../switching.ts';
import { UndoableGraph } from '../undoable-graph.ts';

export const DELAYS: DelayModel = { and: 4, inverter: 1, perFanout: 1 };

export const ALL_RULES = [...POWER_RULES, ...DELAY_RULES, bypass, resubstitution('power'), resubstitution('delay')];

export function memoryless(probabilities: readonly number[]): SignalStatistics[] {
  return probabilities.map((probability) => ({ probability, toggleRate: 2 * probability * (1 - probability) }));
}

export function randomModels(inputCount: number, seed: number): SwitchingModel[] {
  const random = new Random(seed);
  const probabilities = Array.from({ length: inputCount }, () => random.fraction());
  return [
    { kind: 'zero-delay', inputs: memoryless(probabilities) },
    { kind: 'real-delay', inputs: memoryless(probabilities) },
    { kind: 'simulated', stimulus: probabilities.map((probability) => randomRow(random, 8, probability)) },
  ];
}

interface Annotations {
  probabilities?: number[];
  inputArrivals?: number[];
  delays?: DelayModel;
}

export function annotate(source: AndGraph, annotations: Annotations = {}): AnnotatedGraph {
  const { probabilities = Array(source.inputCount).fill(0.5), inputArrivals, delays = DELAYS } = annotations;
  const graph = new UndoableGraph(source);
  return {
    graph,
    switching: new ZeroDelaySwitching(graph, memoryless(probabilities)),
    times: new ArrivalTimes(graph, delays, { inputArrivals, countPaths: true }),
  };
}
