/** The logic that the default flow starts from: operators built for the job, registers swept, and clocks gated. */
import { wavesOf, withResets } from '../../analysis/simulation/toggle-counts.ts';
import { holdsState } from '../../design/master.ts';
import type { Model } from '../../design/model.ts';
import { gatesOf } from '../../frontend/flat-circuit.ts';
import { networkOf, networkToMap } from '../../logic/lower.ts';
import { type LogicNetwork, registerOutputsOf } from '../../logic/network.ts';
import { sweepRegisters } from '../../logic/sequential/sweep-registers.ts';
import { unknownsOf } from '../../logic/sequential/unknowns.ts';
import { factorCover } from '../../logic/two-level/factor-cover.ts';
import { WordGraph } from '../../logic/words/word-graph.ts';
import { type TimeBudget, timeBudgetOf } from '../../mapping/gate-costs.ts';
import { gateCellsOf } from '../../optimise/gating/gate-cells.ts';
import { gateClocks } from '../../optimise/gating/gate-clocks.ts';
import { InputError } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import { nearestName } from '../../support/nearest-name.ts';
import { isTimed, type Job } from '../flow.ts';

const WORDS = 32;

export interface PreparedLogic {
  readonly network: LogicNetwork;
  /** For each input of its AIG: typical values, and then those of the next cycle. */
  readonly waves: readonly Int32Array[];
  /** Undefined without registers, or without a limit on the delay. */
  readonly budget: TimeBudget | undefined;
}

export function preparedLogic(job: Job): PreparedLogic {
  const { conditions, stimulus, settings } = job;
  const hasLimit = Number.isFinite(job.maxDelayNs) && job.goal !== 'delay';
  const budget =
    hasLimit && job.source.cells().some((cell) => holdsState(job.source.master(cell)))
      ? timeBudgetOf(job.maxDelayNs, conditions, job.goal === 'area' && job.effort !== 'low')
      : undefined;
  const maxDepth = budget?.levels;
  const source = rebuilt(
    job,
    maxDepth ?? (hasLimit ? timeBudgetOf(job.maxDelayNs, conditions, false).levels : undefined),
  );
  const whole = networkToMap(source, factorCover);
  // Only with its clock gates as enables does a network run as the circuit does.
  const runnable = whole.macros ? networkOf(source) : whole;
  const driven = withResets(runnable, stimulus);
  const all = wavesOf(runnable, driven, WORDS, 2);
  const byName = new Map(runnable.entity.inputNames.map((name, input) => [name, all[input]]));
  const portWaves = ({ entity }: LogicNetwork): Int32Array[] =>
    entity.inputNames.map((name) => byName.get(name) ?? new Int32Array(2 * WORDS));
  if (whole.registers.length === 0) return { network: whole, waves: portWaves(whole), budget };

  const named = namesInConstraints(job);
  const { network, kept } = sweepRegisters(
    whole,
    (k) => named.has(whole.registers[k].name) || settings['sweep-registers'] === 'off',
  );
  const stateWaves = kept.map((k) => all[runnable.entity.inputNames.length + k]);
  const waves = [...portWaves(network), ...stateWaves];
  const resets = driven.resets ?? [];
  const unknowns = unknownsOf(network, resets, waves);
  const cells = settings['clock-gating'] === 'off' ? undefined : gateCellsOf(conditions);
  const { inputNames } = network.entity;
  const gated = !cells
    ? network
    : gateClocks(network, {
        cells,
        saving: job.goal === 'area' || job.goal === 'delay' ? 'area' : 'power',
        waves,
        resets,
        unknowns,
        maxDepth: maxDepth ?? (isTimed(job) ? Math.round(0.7 * network.aig.depth) : Infinity),
        // An exception to a register's data would not hold for its gate's enable.
        isBarred: (k) => named.has(network.registers[k].name),
        untimedInputs: [...inputNames.keys()].filter(
          (input) => named.has(inputNames[input]) && !resets.some((reset) => reset.input === input),
        ),
        testEnable: testEnableOf(job),
      });
  // The mapper takes a register's data and controls apart, so the logic of its next state would only mislead.
  for (const { next, data } of registerOutputsOf(gated)) gated.aig.outputs[next] = gated.aig.outputs[data];
  return {
    network: { ...gated, aig: gated.aig.compacted(), dontCare: undefined },
    waves: [...portWaves(gated), ...stateWaves],
    budget,
  };
}

/** RTL is lowered again, now that it is known what counts and how much time there is. */
function rebuilt(job: Job, maxDepth: number | undefined): Model {
  const { words } = job.source;
  if (!words) return job.source;
  const styles = {
    decodesMemories: true,
    tables: job.goal !== 'area' ? 'decoded' : job.effort === 'low' ? undefined : 'small',
  } as const;
  // With the sums' trees of the source, the netlist is easily proved equal to it.
  const usual = new WordGraph(words, { mostGates: LIMITS.loweredGates });
  const adders = isTimed(job) ? { deadlines: usual.deadlinesFor(maxDepth ?? 0) } : ({ adders: 'ripple' } as const);
  return gatesOf(words, { ...styles, ...adders, arrivals: usual.arrivals });
}

function namesInConstraints({ conditions: { constraints } }: Job): Set<string> {
  const { exceptions = [], cases, objectRules = [] } = constraints ?? {};
  const selections = exceptions.flatMap(({ from, throughs, to }) => [from, ...throughs, to]);
  const refs = [
    ...selections.flatMap((selection) => selection?.refs ?? []),
    ...[...(cases?.constants ?? []), ...objectRules].map(({ ref }) => ref),
  ];
  return new Set(refs.map(({ name }) => name));
}

function testEnableOf({ settings, source }: Job): number | undefined {
  const [port, { inputNames, name }] = [settings['test-enable'], source.entity];
  if (!port) return undefined;
  if (inputNames.includes(port)) return inputNames.indexOf(port);
  throw new InputError(
    `the test enable ${port} is not an input of ${name}; did you mean ${nearestName(port, inputNames)}?`,
  );
}
