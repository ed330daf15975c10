/** The circuit that another is held to, with all the freedom that it leaves. */
import type { Model } from '../design/model.ts';
import { tieSilently } from '../frontend/flat-circuit.ts';
import { Aig, FALSE } from '../logic/aig.ts';
import { type LoweringOptions, lowerModel } from '../logic/lower.ts';
import { type LogicNetwork, withMacroPorts } from '../logic/network.ts';
import type { SumGuide } from '../logic/words/gates.ts';
import { lowerWithUnknowns } from '../logic/words/lower-words.ts';
import { LIMITS } from '../support/limits.ts';

export interface Reference {
  readonly network: LogicNetwork;
  /** With the inputs of the network's AIG. For each output and then each register: 1 where it is given an x. */
  readonly unknowns: Aig;
  /** By register: the other names of its net, any of which a tool may have kept. */
  readonly aliases?: readonly (readonly string[])[];
}

export function referenceOf(model: Model, lowering: LoweringOptions, guide?: SumGuide): Reference {
  const { words } = model;
  if (!words) {
    const { network } = lowerModel(model, lowering);
    const { aig, entity, registers, dontCare } = network;
    const free = [...entity.outputNames.map((_, k) => dontCare?.outputs[k] ?? FALSE), ...registers.map(() => FALSE)];
    return { network, unknowns: (dontCare ?? new Aig(aig.inputCount)).withOutputs(free) };
  }
  // The logic of the unknowns is larger than that of the values.
  const { lowered, outputs, registers } = lowerWithUnknowns(words, { mostGates: 4 * LIMITS.loweredGates, guide });
  tieSilently(lowered);
  const { aig, macros = [], registers: all } = lowerModel(lowered, lowering).network;
  const own = model.outputs.length;
  const entity = withMacroPorts(model.entity, macros);
  const free = new Array<number>(entity.outputNames.length + all.length).fill(FALSE);
  const places = new Map(all.map(({ name }, k) => [name, entity.outputNames.length + k]));
  for (const [k, place] of [...outputs, ...registers.map((name) => places.get(name) as number)].entries())
    free[place] = aig.outputs[own + k];
  const values = aig.withOutputs(aig.outputs.toSpliced(own, outputs.length + registers.length));
  const names = new Map(all.map(({ name }) => [name, [] as string[]]));
  for (const { name, nets } of words.buses) {
    for (const [bit, net] of nets.entries())
      names.get(words.netName(net) ?? '')?.push(nets.length > 1 ? `${name}[${bit}]` : name);
  }
  const aliases = all.map(({ name }) => names.get(name) as string[]);
  return { network: { entity, aig: values, registers: all, macros }, unknowns: aig.withOutputs(free), aliases };
}
