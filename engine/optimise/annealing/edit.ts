import { NONE } from '../../design/model.ts';
import { FIRST_TRIAL_NODE, PINS, TRIAL_NODES } from './gate-graph.ts';
import type { GateType } from './gate-type.ts';

/** In place of a node: the gate is new. */
export const NEW = -1;
/** In place of a count of moved pins: all the sinks that no gate of the edit owns. */
export const ALL_SINKS = -1;
const MAX_MOVED_PINS = 1024;

/**
 * A local change that is yet to be priced or made: some gates, new or in the place of old ones and each after its
 * fanins, and some sinks that move from one net to another. Gates that this leaves without sinks go with it.
 */
export class Edit {
  gateCount = 0;
  readonly nodes = new Int32Array(TRIAL_NODES);
  readonly types: GateType[] = [];
  /** Those of gate k start at `PINS * k`. */
  readonly fanins = new Int32Array(PINS * TRIAL_NODES);
  readonly toggleRates = new Float64Array(TRIAL_NODES);
  /** Some toggle rate is a guess, which simulation should correct before the edit is made. */
  hasGuessedRates = false;
  /** A replaced gate gives other values where its sinks do not care. */
  changesFunction = false;
  movedFrom = NONE;
  movedTo = NONE;
  movedCount = 0;
  readonly movedPins = new Int32Array(MAX_MOVED_PINS);

  clear(): this {
    this.gateCount = this.movedCount = 0;
    this.movedFrom = this.movedTo = NONE;
    this.hasGuessedRates = this.changesFunction = false;
    return this;
  }

  /** Adds a gate whose fanins start at `nets[at]`, and returns the node that stands for it. */
  addGate(node: number, type: GateType, nets: Int32Array, at: number, toggleRate: number): number {
    for (let k = 0; k < type.inputCount; k++) this.fanins[PINS * this.gateCount + k] = nets[at + k];
    return this.append(node, type, toggleRate);
  }

  addRepeater(node: number, type: GateType, net: number, toggleRate: number): number {
    this.fanins[PINS * this.gateCount] = net;
    return this.append(node, type, toggleRate);
  }

  /** Moves every sink, or the first `count` of `movedPins`. */
  moveSinks(from: number, to: number, count: number = ALL_SINKS): void {
    this.movedFrom = from;
    this.movedTo = to;
    this.movedCount = count;
  }

  private append(node: number, type: GateType, toggleRate: number): number {
    const gate = this.gateCount++;
    this.nodes[gate] = node === NEW ? FIRST_TRIAL_NODE + gate : node;
    this.types[gate] = type;
    this.toggleRates[gate] = toggleRate;
    return this.nodes[gate];
  }
}
