import type { Expression, Storage, Trigger } from '../../design/library-cell.ts';
import { leastBy, range } from '../../support/arrays.ts';
import type { Group } from './group.ts';
import type { CellPins } from './pins.ts';

const MAX_COLUMNS = 8;
const UNKNOWN = -1;
/** The symbols that a clock's column may hold where the cell takes its data, and where it does not. */
const CLOCK_SYMBOLS: Readonly<Record<Trigger, readonly [string[], string[]]>> = {
  rising: [['R', '~F'], ['~R']],
  falling: [['F', '~R'], ['~F']],
  high: [['H'], ['L']],
  low: [['L'], ['H']],
};

interface Row {
  readonly inputs: readonly string[];
  readonly state: string;
  readonly next: string;
}

/**
 * The flip-flop or latch that a `statetable` describes, with the names of its state and of its negation.
 * Undefined for a table of several states or several clocks.
 */
export function readStateTable(table: Group, pins: CellPins): { storage: Storage; names: string[] } | undefined {
  const [columnNames, names = []] = table.name.split(',').map((part) => part.trim().split(/\s+/));
  const columns = columnNames.map((name) => pins.inputIndexOf(pins.named(name)[0]));
  const rows = rowsOf(table.text('table') ?? '', columns.length, names.length);
  if (!rows || columns.includes(-1) || columns.length > MAX_COLUMNS) return undefined;
  const edged = range(columns.length).filter((column) => rows.some(({ inputs }) => /[RF]/.test(inputs[column])));
  if (edged.length > 1) return undefined;
  const triggers: Trigger[] = edged.length > 0 ? ['rising', 'falling'] : ['high', 'low'];
  const candidates = (edged.length > 0 ? edged : range(columns.length)).flatMap((clock) =>
    triggers.flatMap((trigger) => storageOf(rows, { columns, clock, trigger, state: pins.inputs.length }) ?? []),
  );
  const best = leastBy(candidates, ({ holdCount }) => -holdCount);
  return best && { storage: best.storage, names };
}

/** `L/H` stands for two rows. A second node must be the first one's negation. */
function rowsOf(text: string, inputCount: number, nodeCount: number): Row[] | undefined {
  const lines = text.split(',').filter((line) => line.trim() !== '');
  const halves = lines.flatMap((line) =>
    line.includes('/') ? ['$1', '$2'].map((half) => line.replace(/([LH])\/([LH])/g, half)) : [line],
  );
  const fields = halves.map((line) => line.split(':').map((field) => field.trim().split(/\s+/)));
  const isSound = fields.every((row) => row.length === 3 && row[0].length === inputCount);
  if (!isSound || nodeCount < 1 || nodeCount > 2) return undefined;
  const isPair = ([first, second]: string[]): boolean => (first === 'N') === (second === 'N');
  const isOpposite = ([first, second]: string[]): boolean => first + second === 'LH' || first + second === 'HL';
  const nexts = fields.map((row) => row[2]);
  if (nodeCount === 2 && !(nexts.every(isPair) && nexts.some(isOpposite))) return undefined;
  return fields.map(([inputs, [state], [next]]) => ({ inputs, state, next }));
}

interface Guess {
  /** The input of each column. */
  readonly columns: readonly number[];
  readonly clock: number;
  readonly trigger: Trigger;
  /** The state's variable. */
  readonly state: number;
}

/** Away from its trigger the cell must hold, clear or preset. `holdCount` says for how many inputs it holds. */
function storageOf(rows: readonly Row[], guess: Guess): { storage: Storage; holdCount: number } | undefined {
  const { columns, clock, trigger } = guess;
  const others = range(columns.length).filter((column) => column !== clock);
  const fits = (symbol: string, value: number): boolean => symbol === '-' || symbol === 'LH'[value];
  const nextOf = (values: number, state: number, clockSymbols: readonly string[]): number => {
    const row = rows.find(
      ({ inputs, state: symbol }) =>
        (inputs[clock] === '-' || clockSymbols.includes(inputs[clock])) &&
        fits(symbol, state) &&
        others.every((column, k) => fits(inputs[column], (values >> k) & 1)),
    );
    return row?.next === 'N' ? state : row ? 'LH'.indexOf(row.next) : UNKNOWN;
  };
  const literal = (index: number, value: number): Expression =>
    value ? { op: 'variable', index } : { op: 'not', operand: { op: 'variable', index } };
  const [taking, idle] = CLOCK_SYMBOLS[trigger];
  const [ones, clears, presets]: Expression[][] = [[], [], []];
  let [holdCount, takeCount] = [0, 0];
  for (let values = 0; values < 1 << others.length; values++) {
    const factors = others.map((column, k) => literal(columns[column], (values >> k) & 1));
    const [fromLow, fromHigh] = [0, 1].map((state) => nextOf(values, state, idle));
    if (fromLow === 1 && fromHigh === 0) return undefined;
    if (fromLow === fromHigh) (fromLow === 1 ? presets : clears).push({ op: 'and', operands: factors });
    else holdCount++;
    const taken = [0, 1].map((state) => nextOf(values, state, taking));
    if (taken[0] !== fromLow || taken[1] !== fromHigh) takeCount++;
    if (taken[0] === 1 && taken[1] === 1) ones.push({ op: 'and', operands: factors });
    else if (taken.includes(1))
      ones.push({ op: 'and', operands: [...factors, literal(guess.state, taken.indexOf(1))] });
  }
  if (holdCount === 0 || takeCount === 0) return undefined;
  const sum = (operands: Expression[]): Expression => ({ op: 'or', operands });
  const controls = {
    ...(clears.length > 0 && { clear: sum(clears) }),
    ...(presets.length > 0 && { preset: sum(presets) }),
  };
  return { storage: { trigger, clockInput: columns[clock], nextState: sum(ones), ...controls }, holdCount };
}
