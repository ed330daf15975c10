import { simulateActivity } from '../../analysis/power/activity.ts';
import type { Stimulus } from '../../analysis/simulation/random-driver.ts';
import { conditionsOfRegion } from '../../analysis/timing/region.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { registerName } from '../../design/constraints.ts';
import { flattenWithNets } from '../../design/flatten.ts';
import { isMapped } from '../../design/mapped.ts';
import { constantOf, holdsState } from '../../design/master.ts';
import type { Model } from '../../design/model.ts';
import type { Region } from '../../design/region.ts';
import { sum } from '../../support/statistics.ts';
import type { Flow, Job } from '../flow.ts';
import { finishUnderConstraints } from '../parts/under-constraints.ts';
import { modulesOf } from './modules.ts';
import { Part, type Stitched } from './part.ts';

/** Each retry of a part times the whole design again. */
const MAX_RETRIES = 24;
const SWEEPS = 2;

/** A whole design, flat, and where each part's stubs are in it. */
interface Whole {
  readonly flat: Model;
  readonly regions: readonly Region[];
}

/** What a flow made of one part. */
interface Outcome {
  readonly netlist: Model;
  readonly notes: readonly string[];
  readonly missed: readonly string[];
}

interface Assembly extends Whole {
  readonly outcomes: readonly Outcome[];
  readonly timer: Timer;
}

/**
 * Runs a flow on each module's part, and stitches back what it must not touch. A part is timed as it stands in the
 * whole, at first among stand-ins for the unmapped logic. All parts may then have spent the same slack, so those on a
 * late path are tried again one at a time, each among the netlists of the others.
 */
export async function runAroundKept(flow: Flow, job: Job): Promise<Model> {
  const modules = modulesOf(job.source, job.conditions.library);
  const { flat, flatNetOf } = flattenWithNets(modules[modules.length - 1].module);
  const parts = modules.map(
    ({ module, path }) => new Part(module, path, (net) => flat.netName(flatNetOf(module, net))),
  );
  const regions = parts.map((part) => regionIn(part, part, (net) => flatNetOf(part.module, net)));
  const stimuli = stimuliOf({ flat, regions }, job);
  const cellCount = sum(parts.map(({ model }) => model.cells().length));
  const jobOf = (k: number, timer: Timer, region: Region): Job => ({
    ...job,
    source: parts[k].model,
    conditions: conditionsOfRegion(timer, region),
    stimulus: stimuli[k],
    maxPowerUw: (job.maxPowerUw * parts[k].model.cells().length) / cellCount,
  });
  const estimate = new Timer(flat, job.conditions);
  const outcomes: Outcome[] = [];
  for (const [k, region] of regions.entries()) outcomes.push(await outcomeOf(flow, jobOf(k, estimate, region)));
  let best = assembled(parts, outcomes, job);
  for (let turn = 0, retries = 0; turn < SWEEPS * parts.length && retries < MAX_RETRIES; turn++) {
    const [k, delayNs] = [turn % parts.length, best.timer.delayNs()];
    if (delayNs <= job.maxDelayNs) break;
    const partJob = jobOf(k, best.timer, best.regions[k]);
    const { netlist } = best.outcomes[k];
    if (parts.length > 1 && new Timer(netlist.copy('timed'), partJob.conditions).delayNs() <= job.maxDelayNs) continue;
    retries++;
    // What is still missing in the last sweep is lost in the stitching, so it aims lower by as much.
    const maxDelayNs = turn < (SWEEPS - 1) * parts.length ? job.maxDelayNs : job.maxDelayNs ** 2 / delayNs;
    const outcome = await outcomeOf(flow, { ...partJob, maxDelayNs });
    const trial = assembled(parts, best.outcomes.with(k, outcome), job);
    if (trial.timer.delayNs() <= delayNs) best = trial;
  }
  best.timer.dispose();
  for (const text of new Set(best.outcomes.flatMap(({ notes }) => notes))) job.note(text);
  for (const text of new Set(best.outcomes.flatMap(({ missed }) => missed))) job.miss(text);
  return best.flat;
}

/** The parts' own layouts only settle their logic. The whole is laid out once more, and the flow leaves kept cells alone. */
export async function layOutAroundKept(flow: Flow, job: Job): Promise<Model> {
  const silently = (): void => {};
  const source = isMapped(job.source)
    ? job.source.copy('flat')
    : await runAroundKept(flow, { ...job, note: silently, miss: silently });
  // A layout is flat, and its netlist must name things as its DEF and SPEF do.
  source.hierarchy = undefined;
  return flow.run({ ...job, source });
}

async function outcomeOf(flow: Flow, job: Job): Promise<Outcome> {
  const { source } = job;
  const [notes, missed]: string[][] = [[], []];
  if (source.cells().every((cell) => constantOf(source.master(cell)) !== undefined))
    return { netlist: source, notes, missed };
  const netlist = await flow.run({
    ...job,
    note: (text) => void notes.push(text),
    miss: (text) => void missed.push(text),
  });
  // Its notes would be of constraints on the other parts.
  return { netlist: finishUnderConstraints(netlist, { ...job, note: () => {} }, flow), notes, missed };
}

function assembled(parts: readonly Part[], outcomes: readonly Outcome[], job: Job): Assembly {
  const stitched = new Map<Model, Stitched>();
  const innerOf = (module: Model): Model => (stitched.get(module) as Stitched).model;
  for (const [k, part] of parts.entries()) stitched.set(part.module, part.stitch(outcomes[k].netlist, innerOf));
  const { flat, regions } = wholeOf(parts, [...stitched.values()]);
  return { flat, regions, outcomes, timer: new Timer(flat, job.conditions) };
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
