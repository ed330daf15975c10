import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import type { Stimulus } from './random-driver.ts';

/** An input that the constraints hold at a value has that value in simulation too, unless its activity was recorded. */
export function stimulusUnder({ constraints }: Conditions, { entity }: Model, stimulus: Stimulus = {}): Stimulus {
  const held = constraints?.cases?.constants.filter(({ ref }) => ref.kind === 'input') ?? [];
  if (held.length === 0) return stimulus;
  const values = new Map(held.map(({ ref, value }) => [ref.name, Number(value)]));
  const probabilityOf = (name: string, bit: number): number =>
    values.get(name) ?? stimulus.inputProbabilities?.[bit] ?? 0.5;
  return { ...stimulus, inputProbabilities: entity.inputNames.map(probabilityOf) };
}
