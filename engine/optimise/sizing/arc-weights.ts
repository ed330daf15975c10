import type { Model } from '../../design/model.ts';
import { grown, range } from '../../support/arrays.ts';

/** The Lagrange multipliers of a netlist's timing: what it is worth, in cost, to make each path faster. */
export class ArcWeights {
  /** At `slotOf(net) + key`: an arc's share among the arcs into the same edge of the net. */
  shares = new Float64Array(0);
  /** By 2 × net + edge: the cost that 1 ns is worth on the paths that end there. */
  ends = new Float64Array(0);
  private readonly model: Model;
  private slots = new Int32Array(0);
  /** For each four shares, the net that their input had. */
  private sources = new Int32Array(0);
  private slotCount = 0;

  constructor(model: Model) {
    this.model = model;
  }

  /** It makes room for a new net and follows a new pin order, so call it before reading `shares` or `ends`. */
  slotOf(net: number): number {
    const { model } = this;
    this.slots = grown(this.slots, model.netCount, -1);
    this.ends = grown(this.ends, 2 * model.netCount);
    if (model.isInput(net)) return 0;
    const cell = model.driverCell(net);
    const inputCount = model.inputCount(cell);
    if (this.slots[net] < 0) {
      this.slots[net] = this.slotCount;
      this.slotCount += 4 * inputCount;
      this.shares = grown(this.shares, this.slotCount, 1);
      this.sources = grown(this.sources, this.slotCount / 4);
    }
    const slot = this.slots[net];
    for (let input = 0; input < inputCount; input++) {
      if (this.sources[slot / 4 + input] !== model.inputNet(cell, input)) this.follow(cell, slot);
    }
    return slot;
  }

  /** Moves each input's shares to the pin that its net has now. A new net takes the shares that are left over. */
  private follow(cell: number, slot: number): void {
    const nets = this.model.netsOf(cell).subarray(0, this.model.inputCount(cell));
    const before = this.shares.slice(slot, slot + 4 * nets.length);
    const left = range(nets.length);
    const origins = Array.from(nets, (net) => {
      const found = left.findIndex((input) => this.sources[slot / 4 + input] === net);
      return found < 0 ? undefined : left.splice(found, 1)[0];
    });
    for (const [pin, origin] of origins.entries()) {
      const input = origin ?? (left.shift() as number);
      this.shares.set(before.subarray(4 * input, 4 * input + 4), slot + 4 * pin);
    }
    this.sources.set(nets, slot / 4);
  }
}
