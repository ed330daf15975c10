import { registerName } from '../../design/constraints.ts';
import { flattenWithNets } from '../../design/flatten.ts';
import { modelsBelow } from '../../design/hierarchy.ts';
import { constantOf, holdsState } from '../../design/master.ts';
import type { Model } from '../../design/model.ts';
import type { Region } from '../../design/region.ts';
import { simulateActivity } from '../../power/activity.ts';
import type { Stimulus } from '../../simulate/random-driver.ts';
import { conditionsOfRegion } from '../../timing/region.ts';
import { Timer } from '../../timing/timer.ts';
import type { Flow, Job } from '../flow.ts';
import { modulesOf } from './modules.ts';
import { Part, type Stitched } from './part.ts';

const MOST_ROUNDS = 3;

/** A whole design, flat, and where each part's stubs are in it. */
interface Whole {
  readonly flat: Model;
  readonly regions: readonly Region[];
}

interface Round extends Whole {
  readonly delayNs: number;
  readonly notes: readonly string[];
  readonly missed: readonly string[];
}

/**
 * Runs a flow on each module's part, and stitches back what it must not touch. A part is timed as it stands in the
 * whole: at first among stand-ins for the unmapped logic, and, while a delay limit is missed, among the last netlists.
 */
export async function runAroundKept(flow: Flow, job: Job, makesLayout: boolean): Promise<Model> {
  const top = modulesOf(job.source, job.conditions.library);
  const { flat, flatNetOf } = flattenWithNets(top);
  const parts = modelsBelow(top).map(
    (module) => new Part(module, module === top, (net) => flat.netName(flatNetOf(module, net))),
  );
  const regions = parts.map((part) => regionIn(part, part, (net) => flatNetOf(part.module, net)));
  const stimuli = stimuliOf({ flat, regions }, job);
  let best: Round | undefined;
  for (let count = 0; count < MOST_ROUNDS && !(best && best.delayNs <= job.maxDelayNs); count++) {
    const round = await runRound(flow, job, { parts, stimuli, makesLayout, last: best ?? { flat, regions } });
    if (best && round.delayNs >= best.delayNs) break;
    best = round;
  }
  const { flat: netlist, notes, missed } = best as Round;
  for (const text of new Set(notes)) job.note(text);
  for (const text of new Set(missed)) job.miss(text);
  return netlist;
}

interface Setup {
  readonly parts: readonly Part[];
  readonly stimuli: readonly Stimulus[];
  readonly makesLayout: boolean;
  readonly last: Whole;
}

async function runRound(flow: Flow, job: Job, { parts, stimuli, makesLayout, last }: Setup): Promise<Round> {
  const timer = new Timer(last.flat, job.conditions);
  const [notes, missed]: string[][] = [[], []];
  const cellCount = parts.reduce((count, { model }) => count + model.cells().length, 0);
  const stitched = new Map<Model, Stitched>();
  for (const [k, part] of parts.entries()) {
    const cells = part.model.cells();
    const isEmpty = cells.every((cell) => constantOf(part.model.master(cell)) !== undefined);
    const netlist = isEmpty
      ? part.model
      : await flow.run({
          ...job,
          source: part.model,
          conditions: conditionsOfRegion(timer, last.regions[k]),
          stimulus: stimuli[k],
          maxPowerUw: (job.maxPowerUw * cells.length) / cellCount,
          note: (text) => void notes.push(text),
          miss: (text) => void missed.push(text),
        });
    stitched.set(
      part.module,
      part.stitch(netlist, (inner) => (stitched.get(inner) as Stitched).model),
    );
  }
  timer.dispose();
  const whole = wholeOf(parts, [...stitched.values()]);
  if (makesLayout) {
    const { completeLayout } = await import('./complete-layout.ts');
    // A layout is flat, and its netlist must name things as its DEF and SPEF do.
    whole.flat.hierarchy = undefined;
    const utilisation = Number(job.settings.utilisation) || undefined;
    job.stage('place', () => completeLayout(whole.flat, job.conditions, { seed: job.seed, utilisation }));
  }
  const judge = new Timer(whole.flat, job.conditions);
  const delayNs = judge.delayNs();
  judge.dispose();
  return { ...whole, delayNs, notes, missed };
}

function wholeOf(parts: readonly Part[], modules: readonly Stitched[]): Whole {
  const top = modules[modules.length - 1].model;
  const { flat, flatNetOf } =
    modules.length > 1 ? flattenWithNets(top) : { flat: top, flatNetOf: (_: Model, net: number) => net };
  // A buffer may now stand between a register and the port whose outer name it had.
  for (const { model, wholeNames } of modules) {
    for (const [net, name] of wholeNames) {
      const flatNet = flatNetOf(model, net);
      const driver = flat.driverCell(flatNet);
      if (flat.hasCell(driver) && holdsState(flat.master(driver)) && flat !== top) flat.setNetName(flatNet, name);
    }
  }
  if (flat !== top) flat.hierarchy = top;
  return {
    flat,
    regions: parts.map((part, k) => regionIn(part, modules[k], (net) => flatNetOf(modules[k].model, net))),
  };
}

function regionIn({ model }: Part, { inputNets, outputNets }: Region, flatNetOf: (net: number) => number): Region {
  return { model, inputNets: inputNets.map(flatNetOf), outputNets: outputNets.map(flatNetOf) };
}

/** Each stub switches as its net does in the whole, and each register as the job says, if it does. */
function stimuliOf({ flat, regions }: Whole, { source, stimulus }: Job): Stimulus[] {
  const registersOf = (model: Model): string[] =>
    model.cells().flatMap((cell) => (holdsState(model.master(cell)) ? registerName(model, cell) : []));
  const byName = new Map(registersOf(source).map((name, k) => [name, stimulus.recorded?.[source.inputs.length + k]]));
  const ofRegisters = (model: Model): Required<Stimulus>['recorded'] =>
    registersOf(model).map((name) => byName.get(name));
  const ofInputs = Array.from(flat.inputs, (net) => stimulus.recorded?.[net]);
  const { probabilities, toggleRates } = simulateActivity(flat, {
    ...stimulus,
    recorded: [...ofInputs, ...ofRegisters(flat)],
  });
  return regions.map(({ model, inputNets }) => {
    const ofStubs = inputNets.map((net) => ({ probability: probabilities[net], toggleRate: toggleRates[net] }));
    return { seed: stimulus.seed, recorded: [...ofStubs, ...ofRegisters(model)] };
  });
}
