import type { Conditions } from '../../design/conditions.ts';
import { type ClockGate, type InputPin, type LibraryCell, RISE } from '../../design/library-cell.ts';
import { Catalog } from '../../library/catalog.ts';
import { evaluate } from '../../library/expression.ts';
import { lookUp } from '../../library/table.ts';
import { wireFfOf } from '../../mapping/gate-costs.ts';
import { leastBy, range } from '../../support/arrays.ts';

/** A multiplexer is about as large as this many of the smallest gates of two inputs. */
const GATES_PER_MULTIPLEXER = 2.5;
const USUAL_SLEW_NS = 0.1;
const USUAL_SINKS = 16;

/** A library's integrated clock gate for rising edges, and what it costs beside the flip-flops behind it. */
export interface GateCells {
  /** Smallest first. */
  readonly sizes: readonly LibraryCell[];
  readonly clockInput: number;
  /** All its other inputs are held at 0. */
  readonly enableInput: number;
  /** In the clock power of one flip-flop: what it uses in every cycle, and what a pulse adds. */
  readonly idleCost: number;
  readonly pulseCost: number;
  /** The fewest multiplexers that are larger than it. */
  readonly multiplexersPerGate: number;
  /** How many flip-flops each size may drive, and how many of them another gate counts for. */
  readonly maxSinks: readonly number[];
  readonly sinksPerGate: number;
}

/** Undefined if the library has none that may be used. */
export function gateCellsOf(conditions: Conditions): GateCells | undefined {
  const { library, constraints } = conditions;
  const catalog = Catalog.of(library);
  const flipFlop = catalog.storageCells().find(({ storage }) => storage?.trigger === 'rising');
  const usable = catalog.clockGates().filter((cell) => enableInputOf(cell) >= 0);
  const cell = leastBy(usable, ({ area }) => area);
  if (!cell || !flipFlop) return undefined;
  const { clockInput, output } = cell.clockGate as ClockGate;
  const slewNs = [...(constraints?.registers.values() ?? [])][0]?.launchSlewNs || USUAL_SLEW_NS;
  const wireFf = wireFfOf(conditions, USUAL_SINKS) / USUAL_SINKS;
  const toggleFj = ({ capacitanceFf, energyFj }: InputPin): number =>
    ((capacitanceFf + wireFf) * library.voltageV ** 2) / 2 + (energyFj ? lookUp(energyFj, slewNs, 0) : 0);
  const sink = flipFlop.inputs[flipFlop.storage?.clockInput ?? 0];
  const outputFj = cell.outputs[output].energyFj[clockInput];
  const enableInput = enableInputOf(cell);
  const sizes = catalog.sizesOf(cell);
  const smallGate = leastBy(
    catalog.families.filter(({ inputCount }) => inputCount === 2),
    ({ cells }) => cells[0].area,
  );
  const sinkFf = Math.max(sink.capacitanceFf, ...sink.edgeCapacitanceFf) + wireFf;
  return {
    sizes,
    clockInput,
    enableInput,
    idleCost: toggleFj(cell.inputs[clockInput]) / toggleFj(sink),
    pulseCost:
      (Math.max(0, outputFj ? lookUp(outputFj, slewNs, 0) : 0) + toggleFj(cell.inputs[enableInput]) / 2) /
      toggleFj(sink),
    multiplexersPerGate: Math.floor(cell.area / (GATES_PER_MULTIPLEXER * (smallGate?.cells[0].area || cell.area))) + 1,
    sinksPerGate: (Math.max(...sizes.flatMap(({ inputs }) => inputs[clockInput].edgeCapacitanceFf)) + wireFf) / sinkFf,
    maxSinks: sizes.map(({ outputs }) => {
      const { arcs, maxLoadFf, maxSlewNs, maxFanout = Infinity } = outputs[output];
      const fits = (count: number): boolean =>
        count * sinkFf <= maxLoadFf &&
        count <= maxFanout &&
        arcs.every((arc) => lookUp(arc.slewNs, slewNs, count * sinkFf) <= Math.min(maxSlewNs, sink.maxSlewNs));
      return range(MAX_SINKS).findLast((count) => count <= 1 || fits(count)) as number;
    }),
  };
}

/** Beyond it, a clock tree would have to clone the gate anyway. */
const MAX_SINKS = 257;

/** The input that alone opens the gate while the others are 0; −1 if there is none, or the gate is of another kind. */
function enableInputOf({ inputs, outputs, clockGate }: LibraryCell): number {
  const { clockInput, edge, inverts, enable } = clockGate as ClockGate;
  if (edge !== RISE || inverts || outputs.length > 1) return -1;
  const opens = (input: number): boolean =>
    input !== clockInput &&
    (evaluate(
      enable,
      inputs.map((_, k) => (k === input ? 0b10 : 0)),
    ) &
      0b11) ===
      0b10;
  const candidates = range(inputs.length).filter(opens);
  return candidates.find((input) => !/^(sc?e|te|test)/i.test(inputs[input].name)) ?? candidates[0] ?? -1;
}
