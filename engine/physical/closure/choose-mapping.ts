import type { Aig } from '../../logic/aig.ts';
import type { LogicNetwork } from '../../logic/network.ts';
import { withChoices } from '../../logic/scripts.ts';
import { leastBy } from '../../support/arrays.ts';
import { FixedDelayMapper, type Mapping } from '../constant-delay/fixed-delay-mapping.ts';
import { DelayBudgets } from './delay-budgets.ts';
import { type LayoutTask, repeats } from './task.ts';
import { WireModel } from './wire-model.ts';

/** Makes a new netlist of the circuit each time that it is called. */
export type NetlistSource = () => Mapping;

interface Candidate {
  readonly mapper: FixedDelayMapper;
  /** Into `DELAY_RATIOS`. */
  readonly step: number;
  readonly merit: number;
}

/** The delay allowed to the mapper, as a multiple of its least. */
const DELAY_RATIOS = [1, 1.06, 1.13, 1.22, 1.35, 1.6, Infinity];
const FIRST_STEP = 2;
/** Beyond this many nodes, choices take longer than they are worth. */
const MAX_NODES_FOR_CHOICES = 20_000;
/** Real cells and real wires cost time that the estimate does not show. A mapping should be able to spare it. */
const SNAPPING_MARGIN = 0.96;
const USUAL_FINALISTS = 2;

/**
 * The mapping that needs the least area on the target, under wires estimated from fanout. Each graph of the network's
 * logic is mapped once, and the best are then tried faster or slower, for as long as that helps.
 */
export function chooseMapping(network: LogicNetwork, graphs: readonly Aig[], task: LayoutTask): NetlistSource {
  const wires = new WireModel(task);
  const margin = task.scalings.source === 'library' ? SNAPPING_MARGIN : 1;
  const aim = { ...task.aim, targetNs: margin * task.aim.targetNs };
  const nodes = Math.min(...graphs.map(({ andCount }) => andCount));
  const setup = { ...task, wirePerSinkFf: wires.perSinkFf(Math.max(1, nodes / 2)) };
  const mapperOf = (graph: Aig): FixedDelayMapper => {
    const hasChoices = task.effort >= 1 && nodes <= MAX_NODES_FOR_CHOICES;
    const { aig, alternatives } = hasChoices ? withChoices(graph) : { aig: graph, alternatives: undefined };
    return new FixedDelayMapper({ ...network, aig }, setup, alternatives);
  };
  const tried = (mapper: FixedDelayMapper, step: number): Candidate => {
    const delays = new DelayBudgets(mapper.map(DELAY_RATIOS[step]).netlist, { ...task, aim }, wires);
    delays.divideRoughly();
    return { mapper, step, merit: delays.budgets.merit() };
  };
  const climbed = (start: Candidate): Candidate => {
    let best = start;
    for (const direction of [1, -1]) {
      for (
        let step = start.step + direction;
        step in DELAY_RATIOS && best.step === step - direction;
        step += direction
      ) {
        const next = tried(start.mapper, step);
        if (next.merit <= best.merit) best = next;
      }
      if (best !== start) break;
    }
    return best;
  };
  const starts = graphs.map((graph) => tried(mapperOf(graph), FIRST_STEP)).sort((a, b) => a.merit - b.merit);
  const finalists = starts.slice(0, repeats(task, nodes, USUAL_FINALISTS)).map(climbed);
  let best = leastBy(finalists, ({ merit }) => merit) as Candidate;
  // Fewer levels cost copies of logic, so they can pay only where the mapper is short of time.
  for (let isBetter = best.step <= FIRST_STEP; isBetter; ) {
    const reduced = tried(mapperOf(best.mapper.withFewerLevels()), best.step);
    isBetter = reduced.merit < best.merit - 1e-3;
    if (isBetter) best = reduced;
  }
  return () => best.mapper.map(DELAY_RATIOS[best.step]);
}
