import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { energyCurve, mappedForCurve } from '../../../engine/flows/energy-curve.ts';
import { EFFORTS, type Effort } from '../../../engine/flows/flow.ts';
import { SIZING_FLOW_NAMES } from '../../../engine/flows/flow-table.ts';
import { type Curve, chooseAmong, energyFj } from '../../../engine/methods/geometric-sizing/curves.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { openProject, storeOption } from '../../project/project.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { note } from '../../system/terminal/notes.ts';
import { storeCurves } from '../dashboard/curve-files.ts';
import { addCircuitOptions, type CircuitFlags, circuitFrom } from '../options/circuit-options.ts';
import { addConditionOptions, type ConditionFlags, conditionsFrom } from '../options/condition-options.ts';
import { positiveInteger, positiveNumber } from '../options/option-values.ts';
import { formatCurves } from './curve/curves-text.ts';
import { addThreshold, MIXED, restrictedTo, type Threshold } from './curve/thresholds.ts';

interface Flags extends ConditionFlags, CircuitFlags {
  readonly flow: string;
  readonly effort?: Effort;
  readonly points: number;
  readonly activity: number;
  readonly threshold?: Threshold[];
  readonly interfaceFf: number[];
  readonly store?: string;
  readonly json?: boolean;
}

const BESIDE = '+';
const MAX_POINTS = 100;

const EXAMPLES = `
Examples:
  gatewatch curve adder.blif
  gatewatch curve adder.blif --threshold 'standard=!*_HVT' --threshold 'high=*_HVT' --activity 0.01
  gatewatch curve multiply.v shift.v + count.v round.v     three steps in series; the second has two blocks`;

export function register(program: Command): void {
  const command = program
    .command('curve')
    .description('size a circuit at several delays, and store its energy-delay curve for the dashboard')
    .argument(
      '<circuit...>',
      `a circuit or netlist; several are blocks in series, or side by side if joined by ${BESIDE}`,
    );
  addCircuitOptions(addConditionOptions(command))
    .addOption(new Option('--flow <name>', 'the sizer').choices(SIZING_FLOW_NAMES).default('gp-sizing'))
    .addOption(
      new Option('--effort <effort>', 'how much work to spend on each point (default: normal)').choices(EFFORTS),
    )
    .option('--points <n>', 'how many delays to try', pointCount, 7)
    .option('--activity <share>', 'the share of cycles in which the circuit works; it leaks in all', share, 1)
    .option(
      '--threshold <name=glob>',
      'the cells of one threshold voltage, which get a curve of their own; repeatable',
      addThreshold,
    )
    .option(
      '--interface-ff <list>',
      'the loads to try between blocks in series',
      (text) => text.split(',').map(positiveNumber),
      [4, 8, 16, 32],
    )
    .addOption(storeOption())
    .option('--json', 'print the curves as JSON')
    .addHelpText('after', EXAMPLES)
    .action(curve);
}

function pointCount(text: string): number {
  const count = positiveInteger(text);
  if (count < 2 || count > MAX_POINTS) throw new InvalidArgumentError(`Expected 2 to ${MAX_POINTS}.`);
  return count;
}

function share(text: string): number {
  if (positiveNumber(text) > 1) throw new InvalidArgumentError('Expected at most 1.');
  return Number(text);
}

async function curve(words: string[], flags: Flags): Promise<void> {
  const { flow, effort, points, activity, threshold: thresholds = [], interfaceFf: interfacesFf } = flags;
  if (flags.sdc !== undefined) throw new InputError('curve sweeps the clock period, so it takes no --sdc');
  const conditions = conditionsFrom(flags);
  const variants = new Map(thresholds.map((threshold) => [threshold.label, restrictedTo(threshold, conditions)]));
  if (thresholds.length !== 1) variants.set(thresholds.length === 0 ? flow : MIXED, conditions);
  const steps = await readSteps(words, conditions, flags);
  const { store, repository } = await openProject(flags);
  store.requireWritable();
  const curves = new Map<string, Curve>();
  for (const [label, variant] of variants) {
    const found = await energyCurve(steps, variant, { flow, effort, points, activity, interfacesFf });
    if (found.length > 0) curves.set(label, found);
    else
      note(
        `${label}: no sizing keeps the slew and load limits${steps.length > 1 ? '; try a larger --interface-ff' : ''}`,
      );
  }
  if (curves.size < variants.size) process.exitCode = EXIT_AGAINST;
  const choices =
    thresholds.length > 1 ? chooseAmong(new Map([...curves].filter(([label]) => label !== MIXED)), activity) : [];
  const withEnergy = [...curves].map(([label, designs]) => ({
    label,
    points: designs.map((design) => ({ ...design, energyFj: energyFj(design, activity) })),
  }));
  console.log(flags.json ? jsonText({ curves: withEnergy, choices }) : formatCurves(curves, choices, activity));
  if (curves.size === 0) return;
  const file = storeCurves(store.folder, {
    circuit: steps.map((netlists) => netlists.map(({ entity }) => entity.name).join(' + ')).join(' → '),
    library: conditions.library.name,
    quantity: 'energyFj',
    commit: (await repository?.resolve('HEAD')) ?? null,
    curves: withEnergy.map(({ label, points }) => ({
      label: activity === 1 ? label : `${label}, activity ${activity}`,
      points: points.map(({ delayNs, energyFj: value }) => ({ delayNs, value })),
    })),
  });
  note(`stored ${file}; \`gatewatch report\` plots it`);
}

async function readSteps(words: readonly string[], conditions: Conditions, flags: Flags): Promise<Model[][]> {
  const steps: Model[][] = [];
  for (const [index, word] of words.entries()) {
    if (word === BESIDE) {
      if (index === 0 || (words[index + 1] ?? BESIDE) === BESIDE)
        throw new InputError(`${BESIDE} must stand between two circuits`);
      continue;
    }
    if (words[index - 1] !== BESIDE) steps.push([]);
    steps[steps.length - 1].push(await mappedForCurve(circuitFrom(word, conditions.library, flags), conditions));
  }
  return steps;
}
