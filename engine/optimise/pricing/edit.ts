import { NONE } from '../../design/model.ts';
import { type GateIndex, MAX_EDIT_GATES } from './gate-index.ts';
import { type GateType, UNUSED } from './gate-types.ts';

/** Room for the inputs of any usable cell. */
export const PINS = 8;
/** In place of a net: the gate is new. */
export const NEW = -1;
/** In place of a count of moved sinks: all that no gate of the edit owns. */
export const ALL_SINKS = -1;
const MAX_MOVED_SINKS = 1024;

/**
 * A local change that is yet to be priced or made: some gates, new or in the place of old ones and each after its
 * fanins, and some sinks that move from one net to another. Gates that this leaves without sinks go with it.
 */
export class Edit {
  gateCount = 0;
  newCount = 0;
  /** By gate: the net that it drives. */
  readonly nets = new Int32Array(MAX_EDIT_GATES);
  readonly types: GateType[] = [];
  /** Those of gate k start at `PINS * k`. */
  readonly fanins = new Int32Array(PINS * MAX_EDIT_GATES);
  readonly toggleRates = new Float64Array(MAX_EDIT_GATES);
  /** Some toggle rate is a guess, which simulation should correct before the edit is made. */
  hasGuessedRates = false;
  /** A replaced gate gives other values where its sinks do not care. */
  changesFunction = false;
  movedFrom = NONE;
  movedTo = NONE;
  movedCount = 0;
  readonly movedSinks = new Int32Array(MAX_MOVED_SINKS);
  private readonly gates: GateIndex;

  constructor(gates: GateIndex) {
    this.gates = gates;
  }

  clear(): this {
    this.gateCount = this.newCount = this.movedCount = 0;
    this.movedFrom = this.movedTo = NONE;
    this.hasGuessedRates = this.changesFunction = false;
    return this;
  }

  /** Until the edit is made. */
  isNew(gate: number): boolean {
    return this.gates.types[this.nets[gate]] === UNUSED;
  }

  /** Adds a gate whose fanins start at `fanins[at]`, and returns the net that it drives. */
  addGate(net: number, type: GateType, fanins: Int32Array, at: number, toggleRate: number): number {
    for (let k = 0; k < type.inputCount; k++) this.fanins[PINS * this.gateCount + k] = fanins[at + k];
    return this.append(net, type, toggleRate);
  }

  addRepeater(net: number, type: GateType, fanin: number, toggleRate: number): number {
    this.fanins[PINS * this.gateCount] = fanin;
    return this.append(net, type, toggleRate);
  }

  /** Moves every sink, or the first `count` of `movedSinks`. */
  moveSinks(from: number, to: number, count: number = ALL_SINKS): void {
    this.movedFrom = from;
    this.movedTo = to;
    this.movedCount = count;
  }

  private append(net: number, type: GateType, toggleRate: number): number {
    const gate = this.gateCount++;
    this.nets[gate] = net === NEW ? this.gates.spareNet(this.newCount++) : net;
    this.types[gate] = type;
    this.toggleRates[gate] = toggleRate;
    return this.nets[gate];
  }
}
