import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import { range } from '../../support/arrays.ts';
import type { Stimulus } from './random-driver.ts';

/**
 * What the constraints say of the inputs: which are clocks, how fast each clock and its data run, and which are held at
 * a value. An input whose activity was recorded follows its recording instead.
 */
export function stimulusUnder({ constraints }: Conditions, { entity }: Model, stimulus: Stimulus = {}): Stimulus {
  if (!constraints) return stimulus;
  const ports = entity.inputNames.map((name) => constraints.inputs.get(name)?.events ?? []);
  const ownClocks = ports.map((events) =>
    events.filter(({ delaysNs }, k) => k === 0 && delaysNs[1] === -Infinity && events[1]?.delaysNs[0] === -Infinity),
  );
  const clocks = range(ports.length).filter((bit) => ownClocks[bit].length > 0);
  const tempos = ports.map((events, bit) => {
    const periodsNs = (ownClocks[bit].length > 0 ? ownClocks[bit] : events).flatMap(
      ({ clock }) => constraints.clocks[clock]?.periodNs ?? [],
    );
    return periodsNs.length > 0 ? Math.min(1, (constraints.periodNs ?? Infinity) / Math.min(...periodsNs)) : 1;
  });
  const held = constraints.cases?.constants.filter(({ ref }) => ref.kind === 'input') ?? [];
  const values = new Map(held.map(({ ref, value }) => [ref.name, Number(value)]));
  const probabilityOf = (name: string, bit: number): number =>
    values.get(name) ?? stimulus.inputProbabilities?.[bit] ?? 0.5;
  return {
    ...(clocks.length > 0 && { clocks }),
    ...(tempos.some((tempo) => tempo < 1) && { tempos }),
    ...stimulus,
    ...(held.length > 0 && { inputProbabilities: entity.inputNames.map(probabilityOf) }),
  };
}
