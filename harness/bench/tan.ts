import type { Conditions } from '../../engine/design/conditions.ts';
import type { Model } from '../../engine/design/model.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { networkOf } from '../../engine/logic/lower.ts';
import { factorCover } from '../../engine/logic/two-level/factor-cover.ts';
import { mapNetwork } from '../../engine/mapping/map.ts';
import { BASIC, DEFAULTS, type GreedyOptions } from '../../engine/methods/greedy-sizing/options.ts';
import { greedySizer, useMinimumSizes } from '../../engine/methods/greedy-sizing/sizer.ts';
import { isBetter, limitsOf, type Score } from '../../engine/optimise/sizing/limits.ts';
import { sizeNetlist } from '../../engine/optimise/sizing/sizer.ts';
import { Sizing } from '../../engine/optimise/sizing/sizing.ts';
import { findData } from '../../suites/data.ts';
import { generatedFile } from '../../suites/generators/generate.ts';
import { formatTable } from '../system/terminal/table.ts';

type Point = Pick<Score, 'delayNs' | 'powerUw'>;

/** Tan's tables 7.1, 7.2 and 7.6. His ex1 and ex2 are unpublished; MCNC circuits of about their size stand in. */
const CIRCUITS = [
  { name: 'ex1', data: 'cm82a', gates: 11, start: [9.13, 25.2], requiredNs: 7.8, best: [7.47, 25.9] },
  { name: 'ex2', data: 'b9', gates: 101, start: [21.06, 218.5], requiredNs: 16.8, best: [16.63, 221.4] },
  { name: 'adder4', data: undefined, gates: 55, start: [17.98, 155], requiredNs: 14, best: [14.1, 167.1] },
  { name: 'mux', data: 'mux', gates: 93, start: [22.4, 279.4], requiredNs: 15.7, best: [15.7, 304.8] },
  { name: 'x4', data: 'x4', gates: 503, start: [18.19, 1469.5], requiredNs: 14.6, best: [14.6, 1506.8] },
];

const ORDERED = { ...BASIC, threshold: true, orderAllNodes: true };
/** The columns of his tables 7.2 to 7.5. */
const TAN_OPTIONS: Readonly<Record<string, GreedyOptions>> = {
  'delay only': { ...BASIC, delayOnly: true },
  basic: BASIC,
  threshold: { ...BASIC, threshold: true },
  'threshold, maxtime': { ...BASIC, threshold: true, maxtime: true },
  'threshold, all nodes': ORDERED,
  'threshold, maxtime, all nodes': { ...ORDERED, maxtime: true },
  'threshold, all nodes, each stage': { ...ORDERED, orderEachStage: true },
  'the same, check critical path': { ...ORDERED, orderEachStage: true, checkCriticalPath: true },
};

/** Without these, and without logic optimisation, the gate counts come nearest to Tan's. */
const BARRED_CELLS = ['*_HVT', 'MAJ3_*', 'MUX2_*', 'XOR2_*', 'XNOR2_*'];
const LABELS = [
  'gates',
  ...Object.keys(TAN_OPTIONS),
  'the defaults',
  'least delay',
  "best options, at Tan's gain",
  "Tan's best",
];

/** Repeats chapter 7 of Tan's thesis on the built-in library. */
export async function run(): Promise<void> {
  const conditions = loadConditions({ dontUse: BARRED_CELLS });
  const columns: string[][] = [];
  for (const circuit of CIRCUITS) {
    const [file] = circuit.data
      ? await findData([`mcnc/${circuit.data}.blif`])
      : [generatedFile({ adder: { bits: 4 } })];
    columns.push(experiment(circuit, readCircuit(file), conditions));
  }
  const titles = CIRCUITS.map(({ name, data }) => (data && data !== name ? `${data} for ${name}` : name));
  const rows = LABELS.map((label, row) => [label, ...columns.map((column) => column[row])]);
  console.log(formatTable(['options', ...titles], rows));
  console.log('\nChange in delay / change in power, in %, from minimum sizes. *: the delay limit was missed.');
}

/** One entry for each of `LABELS`. */
function experiment(tan: (typeof CIRCUITS)[number], source: Model, conditions: Conditions): string[] {
  const { netlist, start } = mapAtMinimumSizes(source, conditions);
  const size = (options: GreedyOptions, maxDelayNs: number): Score =>
    sizeNetlist(netlist, greedySizer(options), { conditions, maxDelayNs }).after;
  const entry = (score: Score, limitNs: number): string =>
    `${change(score, start)}${score.delayNs > limitNs ? ' *' : ''}`;
  const fastest = sizeNetlist(netlist, greedySizer(), { conditions, goal: 'delay' }).after;
  // Tan's rule for the limit (section 7.3), and then the share of its delay that his circuit had to lose.
  const midwayNs = (start.delayNs + fastest.delayNs) / 2;
  const tansNs = (start.delayNs * tan.requiredNs) / tan.start[0];
  const best = Object.values(TAN_OPTIONS)
    .map((options) => size(options, tansNs))
    .reduce((a, b) => (isBetter(b, a, limitsOf({ maxDelayNs: tansNs })) ? b : a));
  return [
    `${netlist.cells().length} (Tan: ${tan.gates})`,
    ...[...Object.values(TAN_OPTIONS), DEFAULTS].map((options) => entry(size(options, midwayNs), midwayNs)),
    change(fastest, start),
    entry(best, tansNs),
    change(pointOf(tan.best), pointOf(tan.start)),
  ];
}

function mapAtMinimumSizes(source: Model, conditions: Conditions): { netlist: Model; start: Score } {
  const netlist = mapNetwork(networkOf(source, factorCover), conditions, { saving: 'area', delayRatio: Infinity });
  const sizing = new Sizing(netlist, conditions, limitsOf({}));
  useMinimumSizes(sizing);
  const start = sizing.score();
  sizing.dispose();
  return { netlist, start };
}

function pointOf([delayNs, powerUw]: number[]): Point {
  return { delayNs, powerUw };
}

function change(after: Point, before: Point): string {
  const percent = (ratio: number): string => `${ratio >= 1 ? '+' : ''}${(100 * (ratio - 1)).toFixed(1)}`;
  return `${percent(after.delayNs / before.delayNs)} / ${percent(after.powerUw / before.powerUw)}`;
}
