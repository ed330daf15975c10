import { basename } from 'node:path';
import type {
  CellLibrary,
  Expression,
  InputPin,
  LibraryCell,
  OutputPin,
  Storage,
  TimingArc,
  Trigger,
} from '../../design/library-cell.ts';
import { evaluate } from '../../library/expression.ts';
import { linearTable } from '../../library/table-algebra.ts';
import { activeEdge, type EdgePair, launchedBy, pairsOf, unatenessOf } from '../../library/unateness.ts';
import { quoted } from '../../reading/source.ts';
import { range } from '../../support/arrays.ts';
import { InputError } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import { parseExpression } from '../liberty/expression.ts';
import { LATCH_TYPES, SUPPLY_V } from './conventions.ts';
import { type Entry, type PinLine, parseEntries } from './entries.ts';

const NO_SLEW = linearTable(0);

export function looksLikeGenlib(text: string): boolean {
  return /^\s*(#|(GATE|LATCH)\s)/i.test(text);
}

/** Reads SIS's genlib. Its delays are linear in the load, and it knows no slew, internal energy or leakage. */
export function parseGenlib(text: string, file: string): CellLibrary {
  const cells = new Map<string, LibraryCell>();
  for (const entry of parseEntries(text, file)) {
    if (entry.name === '') throw new InputError('this cell has no name', entry.location);
    const earlier = cells.get(entry.name);
    const cell = entry.isLatch ? latchOf(entry) : gateOf(entry, earlier?.inputs.map(({ name }) => name) ?? []);
    cells.set(entry.name, earlier ? joined(earlier, cell, entry) : cell);
  }
  return { name: basename(file).replace(/\..*/, ''), voltageV: SUPPLY_V, cells };
}

/** A repeated name is another form of the same function, as in SIS, or a second output, as in ABC. */
function joined(earlier: LibraryCell, cell: LibraryCell, entry: Entry): LibraryCell {
  const form = earlier.outputs.find(({ name }) => name === entry.output);
  const fits = !form || sameFunction(form, cell.outputs[0], cell.inputs.length);
  if (!fits || earlier.inputs.length !== cell.inputs.length || earlier.storage || cell.storage) {
    throw new InputError(`the cell ${entry.name} is defined twice`, entry.location);
  }
  return form ? earlier : { ...earlier, outputs: [...earlier.outputs, ...cell.outputs] };
}

function sameFunction(a: OutputPin, b: OutputPin, inputCount: number): boolean {
  if (!a.logic || !b.logic) return false;
  const difference: Expression = { op: 'xor', operands: [a.logic, b.logic] };
  const isConstant = range(inputCount).every((input) => unatenessOf(difference, input, inputCount) === 0);
  return isConstant && evaluate(difference, new Int32Array(inputCount)) === 0;
}

function gateOf(entry: Entry, knownInputs: readonly string[]): LibraryCell {
  const names = [...new Set([...knownInputs, ...inputNamesOf(entry)])];
  const logic = logicOf(entry, (name) => names.indexOf(name));
  const pins = names.map((name) => pinLineOf(entry, name));
  // The function tells the phase exactly; the declared one is often UNKNOWN.
  const arcs = pins.flatMap((pin, input) => arcsOf(pin, input, pairsOf(unatenessOf(logic, input, pins.length))));
  return cellOf(entry, pins, { logic, arcs });
}

function latchOf(entry: Entry): LibraryCell {
  const { sequence, control, location } = entry;
  if (!sequence) throw new InputError(`the latch ${entry.name} has no SEQ line`, location);
  const names = inputNamesOf(entry).filter((name) => name !== sequence.stateName);
  const pins = names.map((name) => pinLineOf(entry, name));
  const type = sequence.type.toUpperCase();
  if (type === 'ASYNCH') return cellOf(entry, pins, { arcs: [] });
  const trigger = (Object.keys(LATCH_TYPES) as Trigger[]).find((key) => LATCH_TYPES[key] === type);
  if (!trigger) throw new InputError(`${quoted(sequence.type)} is not a latch type`, location);
  if (!control) throw new InputError(`the latch ${entry.name} has no CONTROL line`, location);
  const state = names.length + 1;
  const nextState = logicOf(entry, (name) => (name === sequence.stateName ? state : names.indexOf(name)));
  const storage: Storage = { trigger, clockInput: names.length, nextState };
  const arcs = arcsOf(control, storage.clockInput, launchedBy(activeEdge(trigger)));
  const cell = cellOf(entry, [...pins, control], { logic: { op: 'variable', index: state }, arcs });
  const withSetup = (pin: InputPin, index: number): InputPin => {
    const setup = linearTable(entry.setupsNs.get(pin.name) ?? entry.setupsNs.get('*') ?? 0);
    return index === storage.clockInput ? pin : { ...pin, setupNs: [setup, setup] };
  };
  return { ...cell, inputs: cell.inputs.map(withSetup), storage };
}

/** In the order of the PIN lines, and under `PIN *` of the function. */
function inputNamesOf(entry: Entry): string[] {
  const used = new Set<string>();
  logicOf(entry, (name) => used.add(name).size);
  if (used.size >= LIMITS.cellPins) {
    throw new InputError(`${entry.name} is over the limit of ${LIMITS.cellPins} pins`, entry.location);
  }
  const listed = entry.pins.map(({ name }) => name).filter((name) => used.has(name));
  return [...new Set([...listed, ...used])];
}

function logicOf({ formula, location }: Entry, indexOf: (name: string) => number): Expression {
  return parseExpression(formula, {
    xorBindsLoosely: true,
    fail: (cause) => new InputError(cause, location),
    resolve: (name) =>
      /^CONST[01]$/.test(name)
        ? { op: 'constant', value: name === 'CONST1' }
        : { op: 'variable', index: indexOf(name) },
  });
}

function pinLineOf({ pins, name: cell, location }: Entry, name: string): PinLine {
  const line = pins.find((pin) => pin.name === name) ?? pins.find((pin) => pin.name === '*');
  if (!line) throw new InputError(`${cell} has no PIN line for its input ${name}`, location);
  return { ...line, name };
}

function arcsOf({ delays }: PinLine, input: number, pairs: readonly EdgePair[]): TimingArc[] {
  const tables = delays.map(({ blockNs, nsPerFf }) => linearTable(blockNs, nsPerFf));
  return pairs.map((pair) => ({ input, ...pair, delayNs: tables[pair.outputEdge], slewNs: NO_SLEW }));
}

function cellOf(entry: Entry, pins: readonly PinLine[], output: Pick<OutputPin, 'logic' | 'arcs'>): LibraryCell {
  const maxSlewNs = Number.POSITIVE_INFINITY;
  const maxLoadFf = pins.reduce((least, pin) => Math.min(least, pin.maxLoadFf), Number.POSITIVE_INFINITY);
  return {
    name: entry.name,
    area: entry.area,
    leakageUw: 0,
    dontUse: false,
    inputs: pins.map(({ name, capacitanceFf }) => ({
      name,
      capacitanceFf,
      edgeCapacitanceFf: [capacitanceFf, capacitanceFf],
      maxSlewNs,
    })),
    outputs: [{ name: entry.output, ...output, energyFj: pins.map(() => undefined), maxLoadFf, maxSlewNs }],
  };
}
