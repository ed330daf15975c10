import { InputError } from '../support/errors.ts';
import { type Attributes, AttributeTable } from './attributes.ts';
import { inputCountOf, type Master, type Model, NONE, outputCountOf } from './model.ts';
import type { Bus } from './ports.ts';

const UNDRIVEN = -1;
const MAX_NETS_NAMED = 12;

/** The builder's net for each input bit and each output bit. */
export interface PortNets {
  readonly inputs: ArrayLike<number>;
  readonly outputs: ArrayLike<number>;
}

/**
 * Collects cells in any order, over nets that may later turn out to be other names for one another, and then
 * fills a model. A net with two drivers, or a ring of aliases, is the user's error.
 */
export class ModelBuilder {
  readonly file: string;
  attributes: Attributes = {};
  /** A cell's index is `cellCount` before it is added. */
  readonly cellAttributes = new AttributeTable();
  readonly netAttributes = new AttributeTable();
  readonly buses: Bus[] = [];
  private readonly netNames: (string | undefined)[] = [];
  private readonly driverLines: number[] = [];
  /** The net that an alias stands for, or NONE. */
  private readonly sources: number[] = [];
  private readonly masters: Master[] = [];
  private readonly cellNames: (string | undefined)[] = [];
  private readonly cellLines: number[] = [];
  private readonly pinNets: number[] = [];

  constructor(file: string) {
    this.file = file;
  }

  get cellCount(): number {
    return this.masters.length;
  }

  addNet(name?: string): number {
    this.driverLines.push(UNDRIVEN);
    this.sources.push(NONE);
    return this.netNames.push(name) - 1;
  }

  isDriven(net: number): boolean {
    return this.driverLines[net] !== UNDRIVEN;
  }

  netName(net: number): string | undefined {
    return this.netNames[net];
  }

  describeNet(net: number): string {
    return this.netNames[net] ?? '(unnamed)';
  }

  /** Makes `alias` another name for `source`, which so becomes its one driver. */
  join(alias: number, source: number, line = 0): void {
    if (this.sources[alias] === source) return;
    this.drive(alias, line);
    this.sources[alias] = source;
  }

  /** `nets` has an entry for each pin, inputs first; NONE leaves a pin open. */
  addCell(master: Master, nets: ArrayLike<number>, name?: string, line = 0): void {
    const inputCount = inputCountOf(master);
    for (let pin = 0, end = inputCount + outputCountOf(master); pin < end; pin++) {
      if (pin >= inputCount && nets[pin] !== NONE) this.drive(nets[pin], line);
      this.pinNets.push(nets[pin]);
    }
    this.masters.push(master);
    this.cellNames.push(name);
    this.cellLines.push(line);
  }

  /** Moves the driver of each of these nets, if it has one, to a new net of the same name. Gives the new nets. */
  detachDrivers(nets: Iterable<number>): Map<number, number> {
    const { sources, driverLines, pinNets } = this;
    const moved = new Map<number, number>();
    for (const net of nets) {
      if (!this.isDriven(net)) continue;
      const other = this.addNet(this.netNames[net]);
      [sources[other], driverLines[other], sources[net], driverLines[net]] = [
        sources[net],
        driverLines[net],
        NONE,
        UNDRIVEN,
      ];
      moved.set(net, other);
    }
    let end = 0;
    for (const master of moved.size > 0 ? this.masters : []) {
      const firstOutput = end + inputCountOf(master);
      end = firstOutput + outputCountOf(master);
      for (let pin = firstOutput; pin < end; pin++) pinNets[pin] = moved.get(pinNets[pin]) ?? pinNets[pin];
    }
    return moved;
  }

  /** What these nets are aliases of, and if asked the nets on all pins too. */
  sourcesOf(nets: Iterable<number>, { withPins = false } = {}): Set<number> {
    const roots = this.resolveAliases();
    const found = new Set(Array.from(nets, (net) => roots[net]));
    if (withPins) for (const net of this.pinNets) found.add(roots[net]);
    return found;
  }

  /** Fills an empty model. Returns the model's net for each of the builder's; NONE where nothing touches it. */
  build(model: Model, { inputs, outputs }: PortNets): Int32Array {
    const roots = this.resolveAliases();
    const images = new Int32Array(roots.length).fill(NONE);
    const imageOf = (net: number): number => {
      if (net === NONE) return NONE;
      const root = roots[net];
      if (images[root] === NONE) images[root] = model.addNet(this.netNames[root]);
      return images[root];
    };
    for (let bit = 0; bit < inputs.length; bit++) {
      const net = inputs[bit];
      if (this.isDriven(net)) {
        throw this.error(`net ${this.describeNet(net)} has two drivers: it is also an input`, this.driverLines[net]);
      }
      images[net] = model.inputs[bit];
    }
    const nets: number[] = [];
    for (let cell = 0, pin = 0; cell < this.masters.length; cell++) {
      const master = this.masters[cell];
      const pinCount = inputCountOf(master) + outputCountOf(master);
      for (let k = 0; k < pinCount; k++) nets[k] = imageOf(this.pinNets[pin++]);
      model.addCell(master, nets, this.cellNames[cell], this.cellLines[cell]);
    }
    for (let bit = 0; bit < outputs.length; bit++) model.setOutput(bit, imageOf(outputs[bit]));
    model.file = this.file;
    const found = roots.map((root) => images[root]);
    model.attributes = this.attributes;
    model.cellAttributes.adopt(this.cellAttributes);
    model.netAttributes.adopt(this.netAttributes, (net) => found[net]);
    model.buses = this.buses.map((bus) => ({ ...bus, nets: bus.nets.map((net) => found[net] ?? NONE) }));
    return found;
  }

  error(cause: string, line?: number): InputError {
    return new InputError(cause, { file: this.file, line });
  }

  private drive(net: number, line: number): void {
    if (this.isDriven(net)) {
      const other = this.driverLines[net] > 0 ? `; the other is on line ${this.driverLines[net]}` : '';
      throw this.error(`net ${this.describeNet(net)} has two drivers${other}`, line);
    }
    this.driverLines[net] = line;
  }

  /** The net at the head of each chain of aliases. If it has no name, it takes that of its first alias. */
  private resolveAliases(): Int32Array {
    const ON_PATH = -2;
    const roots = Int32Array.from(this.sources, (source, net) => (source === NONE ? net : NONE));
    const path: number[] = [];
    for (let start = 0; start < roots.length; start++) {
      let net = start;
      for (; roots[net] === NONE; net = this.sources[net]) {
        roots[net] = ON_PATH;
        path.push(net);
      }
      if (roots[net] === ON_PATH) throw this.ringError(path.slice(path.indexOf(net)));
      while (path.length > 0) roots[path.pop() as number] = roots[net];
      this.netNames[roots[net]] ??= this.netNames[start];
    }
    return roots;
  }

  private ringError(ring: readonly number[]): InputError {
    const names = ring.slice(0, MAX_NETS_NAMED).map((net) => this.describeNet(net));
    const end = ring.length > MAX_NETS_NAMED ? '…' : names[0];
    return this.error(`combinational loop through ${[...names, end].join(' ← ')}`, this.driverLines[ring[0]]);
  }
}
