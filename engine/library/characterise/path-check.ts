import {
  type CellLibrary,
  type Edge,
  FALL,
  type LibraryCell,
  RISE,
  type TimingArc,
} from '../../design/library-cell.ts';
import { Random } from '../../support/random.ts';
import { sum } from '../../support/statistics.ts';
import { CIRCUITS, type Circuit } from '../built-in/circuits.ts';
import { type Toggle, togglesOf } from '../built-in/logic.ts';
import { SUPPLY_V } from '../built-in/process.ts';
import { GROUND_NET, outputOf, SUPPLY_NET, type Version, versionsOf } from '../built-in/versions.ts';
import { lookUp } from '../table.ts';
import { simulate } from './ngspice.ts';
import { cellCards, sourceCard } from './rig.ts';

/** A gate of the path: which pin the signal takes, how the other pins are tied, and the wire on its output. */
interface Step {
  readonly version: Version;
  readonly toggle: Toggle;
  readonly wireFf: number;
}

interface Prediction {
  readonly tablesNs: number;
  readonly spiceNs: number;
}

export interface PathSpec {
  readonly seed: number;
  readonly gates: number;
  /** Also takes pins that several states of the side inputs let through. The tables hold only the slowest state. */
  readonly anyState: boolean;
}

export interface PathCheck {
  readonly cells: readonly string[];
  /** By the `Edge` of the path's input. */
  readonly delays: readonly Prediction[];
  /** Of one pulse through the whole path. */
  readonly energy: { readonly tablesFj: number; readonly spiceFj: number };
}

const INPUT_SLEW_NS = 0.1;
const FIRST_FLIP_NS = 0.2;
const MAX_WIRE_FF = 10;
/** Far more than any gate of the path needs. */
const GATE_NS = 0.5;
const STEP_NS = 0.005;

/**
 * Simulates a chain of random gates of the built-in library at transistor level, and sets its tables' prediction
 * beside the result. Sizes, thresholds, pins, the states of side inputs and wire loads are all drawn from the seed.
 */
export function checkPath(library: CellLibrary, { seed, gates: length, anyState }: PathSpec): PathCheck {
  const random = new Random(seed);
  const choices = CIRCUITS.filter(({ trigger }) => !trigger)
    .map((circuit) => ({ circuit, toggles: passingToggles(circuit, anyState) }))
    .filter(({ toggles }) => toggles.length > 0);
  const steps = Array.from({ length }, (): Step => {
    const { circuit, toggles } = random.pick(choices);
    const toggle = random.pick(toggles);
    return { version: random.pick(versionsOf(circuit)), toggle, wireFf: MAX_WIRE_FF * random.fraction() };
  });
  const slotNs = FIRST_FLIP_NS + GATE_NS * length;
  const flipsNs = [FIRST_FLIP_NS, FIRST_FLIP_NS + slotNs];
  const elements = [
    sourceCard(SUPPLY_NET, { level: 1 }),
    sourceCard('n0', { level: 0, flipsNs, slewNs: INPUT_SLEW_NS }),
    ...steps.flatMap(stepCards),
  ];
  const [end, supply] = [`v(n${length})`, `i(v${SUPPLY_NET})`];
  const traceOf = simulate({ elements, probes: [end, supply], stopNs: 2 * slotNs, maxStepNs: STEP_NS });
  const predicted = ([RISE, FALL] as const).map((edge) => predict(library, steps, edge));
  return {
    cells: steps.map(({ version }) => version.name),
    delays: predicted.map(({ delayNs }, edge) => ({
      tablesNs: delayNs,
      spiceNs: traceOf(end).crossingNs(0.5, edge * slotNs, (edge + 1) * slotNs) - flipsNs[edge],
    })),
    energy: {
      tablesFj: sum(predicted.map(({ energyFj }) => energyFj)),
      spiceFj: traceOf(supply).chargeFc(0, 2 * slotNs) * SUPPLY_V,
    },
  };
}

function passingToggles(circuit: Circuit, anyState: boolean): Toggle[] {
  const passing = togglesOf(circuit).filter(({ effect }) => effect !== 'inside');
  const isAlone = ({ input, effect }: Toggle): boolean =>
    passing.filter((other) => other.input === input && other.effect === effect).length === 1;
  return anyState ? passing : passing.filter(isAlone);
}

function stepCards({ version, toggle, wireFf }: Step, index: number): string[] {
  const { circuit } = version;
  const connections = { [SUPPLY_NET]: SUPPLY_NET, [outputOf(circuit)]: `n${index + 1}` };
  circuit.inputs.forEach((pin, input) => {
    connections[pin] = input === toggle.input ? `n${index}` : toggle.levels[input] ? SUPPLY_NET : GROUND_NET;
  });
  return [...cellCards(version, `g${index}`, connections), `cwire${index} n${index + 1} 0 ${wireFf}f`];
}

function predict(library: CellLibrary, steps: readonly Step[], first: Edge): { delayNs: number; energyFj: number } {
  const cells = steps.map(({ version }) => library.cells.get(version.name) as LibraryCell);
  const pins = steps.map(({ toggle }, index) => cells[index].inputs[toggle.input]);
  let [edge, slewNs, delayNs, energyFj] = [first, INPUT_SLEW_NS, 0, 0];
  steps.forEach(({ toggle: { input, effect }, wireFf }, index) => {
    const [output] = cells[index].outputs;
    const arc = output.arcs.find(
      (arc) => arc.input === input && arc.inputEdge === edge && (arc.outputEdge === edge) === (effect === 'follows'),
    ) as TimingArc;
    const next = pins.at(index + 1);
    const [timedFf, chargedFf] = [next?.edgeCapacitanceFf[arc.outputEdge] ?? 0, next?.capacitanceFf ?? 0];
    const internalFj = [output.energyFj[input], pins[index].energyFj].map((table) =>
      table ? lookUp(table, slewNs, wireFf + chargedFf) : 0,
    );
    energyFj += sum(internalFj) + ((wireFf + chargedFf) * SUPPLY_V ** 2) / 2;
    delayNs += lookUp(arc.delayNs, slewNs, wireFf + timedFf);
    slewNs = lookUp(arc.slewNs, slewNs, wireFf + timedFf);
    edge = arc.outputEdge;
  });
  return { delayNs, energyFj };
}
