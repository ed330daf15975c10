import { constantOf, roleOf } from '../../design/master.ts';
import { type Master, type Model, NONE } from '../../design/model.ts';
import { operandsOf, type Word } from '../../design/word.ts';
import { InputError } from '../../support/errors.ts';
import { FALSE, not, TRUE } from '../aig.ts';
import { type Bit, known, unknownIn, valuesOf, X } from './bit.ts';
import { Gates, type Styles } from './gates.ts';
import { GuidedTree } from './guided-tree.ts';
import { isSigned, lowerOperator, SUMMING, widened } from './operators.ts';
import { resolved } from './selection.ts';
import { Sum } from './sum.ts';

export interface LoweringOptions extends Styles {
  readonly mostGates: number;
}

/** A sum that its one reader may take over before it is added up. */
interface OpenSum {
  readonly sum: Sum;
  readonly width: number;
  readonly isX: number;
}

/** Whether lowering turns the cell into gates. Any other stays as it is. */
export function dissolves(master: Master): boolean {
  return master.kind === 'word' || roleOf(master) === 'three-state' || constantOf(master) !== undefined;
}

/**
 * The logic of a model's word-level cells. Input i of the graph stands for net i: a port, the output of a cell that
 * stays, or a net that was read before its driver's turn, as in `c[4:1] = g | p & c[3:0]`, which is a loop only of words.
 */
export class WordGraph {
  readonly gates: Gates;
  /** For each node, the cell that made it. */
  readonly origins: number[] = [];
  /** Nets whose drivers fight. That is an error only if something depends on them. */
  readonly contested = new Set<number>();
  /** See `Styles`. */
  readonly arrivals = new Map<number, readonly number[]>();
  private readonly guided: GuidedTree | undefined;
  private readonly model: Model;
  private readonly bits: (Bit | undefined)[];
  private readonly readEarly = new Set<number>();
  private readonly openSums = new Map<number, OpenSum>();
  /** By cell: how many low bits of a sum are read. Verilog computes in 32 bits whatever holds a plain number. */
  private readonly usedWidths = new Map<number, number>();
  private current = NONE;

  constructor(model: Model, options: LoweringOptions) {
    const { mostGates } = options;
    this.model = model;
    this.bits = new Array(model.netCount).fill(undefined);
    const onTooLarge = (): Error =>
      new InputError(`lowered, the design is over the limit of ${mostGates} gates`, model.locationOf(this.current));
    this.gates = new Gates(model.netCount, { ...options, onTooLarge });
    this.guided = options.guide && new GuidedTree(this.gates, options.guide);
    const order = this.driversFirst();
    for (const cell of order.toReversed()) if (this.summing(cell)) this.usedWidths.set(cell, this.usedWidthOf(cell));
    for (const cell of order) {
      this.current = cell;
      this.lower(cell);
      while (this.origins.length < this.gates.nodeCount) this.origins.push(cell);
    }
  }

  /** Undefined unless a cell that dissolved drives the net. */
  loweredBit(net: number): Bit | undefined {
    return this.bits[net];
  }

  bitOf(net: number): Bit {
    if (net === NONE) return X;
    const driver = this.model.driverCell(net);
    if (this.openSums.has(driver)) this.close(driver);
    if (!this.bits[net]) this.readEarly.add(net);
    return this.bits[net] ?? known(this.gates.input(net));
  }

  /** By word-level cell: the latest level of its result at which no path through it has more than `depth` levels. */
  deadlinesFor(depth: number): Map<number, number> {
    const { model, gates } = this;
    const required = new Int32Array(gates.nodeCount).fill(depth);
    const isUsed = new Uint8Array(gates.nodeCount);
    for (const [net, bit] of this.bits.entries()) {
      const isEnd = (pin: number): boolean => !dissolves(model.master(model.pinCell(pin)));
      if (bit && (model.outputPortCount(net) > 0 || model.sinks(net).some(isEnd))) isUsed[bit.value >> 1] = 1;
    }
    for (let node = gates.nodeCount - 1; node >= gates.firstAnd; node--) {
      for (const fanin of isUsed[node] ? [gates.fanin0[node] >> 1, gates.fanin1[node] >> 1] : []) {
        isUsed[fanin] = 1;
        required[fanin] = Math.min(required[fanin], required[node] - 1);
      }
    }
    const deadlineOf = (cell: number): number => {
      const nodes = this.outputNets(cell).map((net) => (this.bits[net]?.value ?? FALSE) >> 1);
      const slack = nodes.reduce(
        (least, node) => (gates.isAnd(node) ? Math.min(least, required[node] - gates.levels[node]) : least),
        depth,
      );
      return slack + nodes.reduce((latest, node) => Math.max(latest, gates.levels[node]), 0);
    };
    return new Map(
      model.cells().flatMap((cell) => (model.master(cell).kind === 'word' ? [[cell, deadlineOf(cell)]] : [])),
    );
  }

  private driversFirst(): number[] {
    const { model } = this;
    const order: number[] = [];
    const nextInputs = new Int32Array(model.cellCount).fill(NONE);
    const path: number[] = [];
    const enter = (cell: number): void => {
      if (cell === NONE || nextInputs[cell] !== NONE || !dissolves(model.master(cell))) return;
      nextInputs[cell] = 0;
      path.push(cell);
    };
    for (const root of model.safeCells()) {
      for (enter(root); path.length > 0; ) {
        const cell = path[path.length - 1];
        if (nextInputs[cell] === model.inputCount(cell)) order.push(path.pop() as number);
        else enter(this.driverOf(model.inputNet(cell, nextInputs[cell]++)));
      }
    }
    return order;
  }

  private driverOf(net: number): number {
    return net === NONE ? NONE : this.model.driverCell(net);
  }

  private summing(cell: number): Word | undefined {
    const master = this.model.master(cell);
    return master.kind === 'word' && SUMMING.some((operator) => operator === master.operator) ? master : undefined;
  }

  private outputNets(cell: number): number[] {
    return Array.from(this.model.netsOf(cell).subarray(this.model.inputCount(cell)));
  }

  private usedWidthOf(cell: number): number {
    const { model } = this;
    const matters = (pin: number): boolean => {
      const usedWidth = this.usedWidths.get(model.pinCell(pin));
      if (usedWidth === undefined) return true;
      const [first] = (model.master(model.pinCell(pin)) as Word).operands;
      const input = model.pinIndex(pin);
      return (input < first.width ? input : input - first.width) < usedWidth;
    };
    const isUsed = (net: number): boolean =>
      net !== NONE && (model.outputPortCount(net) > 0 || model.sinks(net).some(matters));
    return this.outputNets(cell).findLastIndex(isUsed) + 1;
  }

  private lower(cell: number): void {
    const { model, gates } = this;
    const master = model.master(cell);
    const nets = Array.from(model.netsOf(cell).subarray(0, model.inputCount(cell)));
    const bitsOf = (word: readonly number[]): Bit[] => word.map((net) => this.bitOf(net));
    if (master.kind !== 'word') this.drive(cell, [this.primitiveBit(master, bitsOf(nets))]);
    else if (this.summing(cell)) this.open(cell, master, operandsOf(master, nets));
    else if (master.operator === 'bus') this.resolve(cell, operandsOf(master, bitsOf(nets)));
    else {
      const operands = operandsOf(master, bitsOf(nets));
      gates.deadline = this.gates.styles.deadlines?.get(cell);
      this.drive(cell, lowerOperator(gates, master, operands));
    }
  }

  private primitiveBit(master: Master, [data, enable]: readonly Bit[]): Bit {
    if (roleOf(master) === 'dont-care') return X;
    if (roleOf(master) !== 'three-state') return known(constantOf(master) ? TRUE : FALSE);
    return { value: data.value, isX: this.gates.and(enable.value, data.isX), isZ: not(enable.value) };
  }

  private resolve(cell: number, drivers: readonly Bit[][]): void {
    const bits = this.outputNets(cell).map((net, k) => {
      const bit = resolved(
        this.gates,
        drivers.map((driver) => driver[k]),
      );
      if (!bit) this.contested.add(net);
      return bit;
    });
    this.drive(cell, bits);
  }

  private open(cell: number, master: Word, operands: readonly number[][]): void {
    const { gates } = this;
    const width = this.usedWidths.get(cell) as number;
    const sum = new Sum(gates, width);
    const unknowns: number[] = [];
    const wordOf = (nets: readonly number[]): number[] => {
      const bits = nets.slice(0, width).map((net) => this.bitOf(net));
      unknowns.push(unknownIn(gates, bits));
      return valuesOf(widened(bits, width, isSigned(master)));
    };
    if (master.operator === 'mul') sum.addProduct(wordOf(operands[0]), wordOf(operands[1]));
    for (const [k, nets] of master.operator === 'mul' ? [] : operands.entries()) {
      const negate = master.operator === 'neg' || (master.operator === 'sub' && k === 1);
      const inner = this.openSumOn(nets.slice(0, width), width, isSigned(master));
      if (inner) sum.addSum(inner.sum, negate);
      else sum.addWord(wordOf(nets), negate);
      unknowns.push(inner?.isX ?? FALSE);
    }
    this.openSums.set(cell, { sum, width, isX: gates.orAll(unknowns) });
    const apart = gates.styles.guide?.apart;
    if (apart === 'all' || (apart && master.operator === 'mul') || !this.feedsOneLaterSum(cell)) this.close(cell);
  }

  /** The open sum that these nets carry, if extending them to `width` bits keeps its value. */
  private openSumOn(nets: readonly number[], width: number, signed: boolean): OpenSum | undefined {
    const driver = this.driverOf(nets[0] ?? NONE);
    const open = this.openSums.get(driver);
    if (!open) return undefined;
    const own = this.outputNets(driver).slice(0, open.width);
    const firstOther = nets.findIndex((net, bit) => net !== own[bit]);
    const shared = firstOther < 0 ? nets.length : firstOther;
    if (shared === width) return open;
    const rest = nets.slice(shared);
    const isZero = (net: number): boolean => this.bits[net]?.value === FALSE && this.bits[net].isX === FALSE;
    const hasSignCopies = (signed || nets.length === width) && rest.every((net) => net === own[shared - 1]);
    const hasZeros = (!signed || rest.length > 0) && rest.every(isZero);
    const fits = (hasSignCopies && open.sum.fits(shared, true)) || (hasZeros && open.sum.fits(shared, false));
    return shared > 0 && fits ? open : undefined;
  }

  private feedsOneLaterSum(cell: number): boolean {
    const { model } = this;
    const nets = this.outputNets(cell).filter((net) => net !== NONE);
    if (nets.some((net) => model.outputPortCount(net) > 0 || this.readEarly.has(net))) return false;
    const readers = new Set(nets.flatMap((net) => model.sinks(net).map((pin) => model.pinCell(pin))));
    return readers.size === 1 && [...readers].every((reader) => this.summing(reader));
  }

  private close(cell: number): void {
    const { sum, isX } = this.openSums.get(cell) as OpenSum;
    this.openSums.delete(cell);
    this.gates.deadline = this.gates.styles.deadlines?.get(cell);
    const arrivals = [...(this.gates.styles.arrivals?.get(cell) ?? [])];
    this.arrivals.set(cell, arrivals);
    const bits = sum.total(arrivals, this.guided).map((value) => ({ value, isX, isZ: FALSE }));
    this.drive(cell, bits);
  }

  private drive(cell: number, bits: readonly (Bit | undefined)[]): void {
    for (const [k, net] of this.outputNets(cell).entries()) {
      if (net === NONE) continue;
      this.bits[net] = bits[k];
      if (!this.readEarly.has(net) || (bits[k]?.isZ ?? FALSE) === FALSE) continue;
      throw new InputError(
        `the three-state net ${this.model.describeNet(net)} feeds itself`,
        this.model.locationOf(cell),
      );
    }
  }
}
