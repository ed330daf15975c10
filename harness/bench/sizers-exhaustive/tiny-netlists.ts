import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { Entity } from '../../../engine/design/model.ts';
import { scalarPorts } from '../../../engine/design/ports.ts';
import { bound } from '../../../engine/design/primitives.ts';
import { Catalog, symmetriesOf } from '../../../engine/library/catalog.ts';
import { range } from '../../../engine/support/arrays.ts';
import { Random } from '../../../engine/support/random.ts';

const INPUTS = 3;

/**
 * A random netlist of gates of one or two inputs, in random sizes, that grows until it has `maxCombinations` of sizes and
 * pin orders. Every net that no gate reads is an output.
 */
export function tinyNetlist({ library }: Conditions, seed: number, maxCombinations: number): Model {
  const random = new Random(seed);
  const { families, buffer } = Catalog.of(library);
  const choices = families.filter((family) => family !== buffer && family.inputCount <= 2 && family.cells.length > 1);
  const gates: { family: (typeof choices)[number]; inputs: number[] }[] = [];
  for (let combinations = 1; ; ) {
    const family = random.pick(choices);
    combinations *= family.cells.length * symmetriesOf(family.cells[0]).length;
    if (combinations > maxCombinations) break;
    // Among the latest nets, so that there are paths of several gates.
    const latest = range(INPUTS + gates.length).slice(-3);
    random.shuffle(latest);
    gates.push({ family, inputs: latest.slice(0, family.inputCount) });
  }
  const unread = range(gates.length).filter((gate) => !gates.some(({ inputs }) => inputs.includes(INPUTS + gate)));
  const ports = scalarPorts(
    range(INPUTS).map((bit) => `i${bit}`),
    unread.map((gate) => `o${gate}`),
  );
  const model = new Entity(`tiny${seed}`, ports).addModel('netlist');
  for (const { family, inputs } of gates) model.addGate(bound(random.pick(family.cells)), inputs);
  for (const [bit, gate] of unread.entries()) model.setOutput(bit, INPUTS + gate);
  return model;
}
