import { LIMITS } from '../../support/limits.ts';
import type { Group } from './group.ts';

const OVER_LIMIT = `over the limit of ${LIMITS.cellPins} pins`;
const RELATIONS = ['related_pin', 'related_bus_pins'];
const BIT_RANGE = /^(.*)\[(\d+):(\d+)\]$/;

/** One bit of a cell's interface. */
export class Pin {
  readonly name: string;
  /** Its own group first, then the bus or bundle whose attributes it inherits. */
  readonly groups: Group[];
  /** Its place in its bus or bundle, and that one's width. */
  readonly position: number;
  readonly width: number;

  constructor(name: string, group: Group, position = 0, width = 1) {
    this.name = name;
    this.groups = [group];
    this.position = position;
    this.width = width;
  }

  /** The group that sets an attribute, or else the pin's own. */
  owner(attribute: string): Group {
    return this.groups.find((group) => group.has(attribute)) ?? this.groups[0];
  }

  text(attribute: string): string | undefined {
    return this.owner(attribute).text(attribute);
  }

  number(attribute: string): number | undefined {
    return this.owner(attribute).number(attribute);
  }

  all(kind: string): Group[] {
    return this.groups.find((group) => group.first(kind))?.all(kind) ?? [];
  }
}

/** A bit's place in its bus, bundle or bank. */
export type Place = Pick<Pin, 'position' | 'width'>;

/** The pins of a cell in the file's order, with buses and bundles taken apart. An `inout` pin is in both lists. */
export class CellPins {
  readonly inputs: Pin[] = [];
  readonly outputs: Pin[] = [];
  private readonly byName = new Map<string, Pin[]>();
  private readonly inputIndexes = new Map<Pin, number>();
  private count = 0;

  constructor(cell: Group, libraryTypes: readonly Group[]) {
    const groups = ['pin', 'bundle', 'bus'].flatMap((kind) => cell.all(kind));
    for (const group of groups.sort((a, b) => a.header.start - b.header.start)) {
      if (group.kind === 'pin') for (const name of namesIn(group)) this.add(new Pin(name, group));
      else if (group.kind === 'bundle') this.addVector(group, group.list('members'));
      else this.addVector(group, bitsOf(group, [...cell.all('type'), ...libraryTypes]));
    }
  }

  /** The bits that `name` stands for, seen from `user`: between vectors of one width, bit goes with bit. */
  named(name: string, user?: Place): Pin[] {
    const bits = this.byName.get(name) ?? [];
    return user && bits.length > 1 && bits.length === user.width ? [bits[user.position]] : bits;
  }

  /** −1 for a pin that is not an input. */
  inputIndexOf(pin: Pin): number {
    return this.inputIndexes.get(pin) ?? -1;
  }

  /** The inputs that a `timing` or `internal_power` group of `user` refers to. */
  relatedInputs(group: Group, user: Pin): number[] {
    const inputs: number[] = [];
    for (const attribute of RELATIONS) {
      const text = group.text(attribute);
      if (!text) continue;
      for (const name of this.byName.has(text) ? [text] : namesIn(group, attribute)) {
        if (!this.byName.has(name)) throw group.error(`the cell has no pin ${name}`, attribute);
        for (const pin of this.named(name, attribute === 'related_pin' ? user : undefined)) {
          if (this.inputIndexOf(pin) >= 0) inputs.push(this.inputIndexOf(pin));
        }
      }
    }
    return inputs;
  }

  private addVector(vector: Group, names: string[]): void {
    const bits = new Map(names.map((name, position) => [name, new Pin(name, vector, position, names.length)]));
    for (const group of vector.all('pin')) {
      for (const name of namesIn(group)) {
        const bit = bits.get(name);
        if (!bit) throw group.error(`${name} is not a bit of ${vector.name}`);
        bit.groups.unshift(group);
      }
    }
    for (const bit of bits.values()) this.add(bit);
    this.byName.set(vector.name, [...bits.values()]);
  }

  private add(pin: Pin): void {
    if (this.byName.has(pin.name)) throw pin.groups[0].error(`the pin ${pin.name} is declared twice`);
    if (++this.count > LIMITS.cellPins) throw pin.groups[0].error(`the cell is ${OVER_LIMIT}`);
    this.byName.set(pin.name, [pin]);
    const direction = pin.text('direction')?.toLowerCase();
    if (direction === 'internal') return;
    if (direction !== undefined && !['input', 'output', 'inout'].includes(direction)) {
      throw pin.owner('direction').error(`"${direction}" is not a direction`, 'direction');
    }
    const drives = direction === 'output' || (direction !== 'input' && isDriver(pin));
    if (drives) this.outputs.push(pin);
    if (!drives || direction === 'inout') this.inputIndexes.set(pin, this.inputs.push(pin) - 1);
  }
}

/** Supplies and analogue pins are often listed as `inout`, and drive nothing. */
function isDriver(pin: Pin): boolean {
  const hasDelay = (timing: Group): boolean => Boolean(timing.first('cell_rise') ?? timing.first('cell_fall'));
  return Boolean(pin.text('function') ?? pin.text('three_state')) || pin.all('timing').some(hasDelay);
}

/** The names in a group's head or in one of its attributes, with ranges such as `D[3:0]` spelled out. */
function namesIn(group: Group, attribute?: string): string[] {
  return (attribute ? group.list(attribute) : group.names).flatMap((name) => {
    const range = BIT_RANGE.exec(name);
    return range ? bitNames(group, range[1], Number(range[2]), Number(range[3])) : [name];
  });
}

function bitsOf(bus: Group, types: readonly Group[]): string[] {
  const type = types.find(({ name }) => name === bus.text('bus_type'));
  if (!type) {
    const listed = bus.all('pin').flatMap((pin) => namesIn(pin));
    if (listed.length === 0) throw bus.error(`the bus ${bus.name} has no known bus_type`, 'bus_type');
    return listed;
  }
  const last = (type.number('bit_width') ?? 1) - 1;
  const downward = type.text('downto') === 'true';
  const from = type.number('bit_from') ?? (downward ? last : 0);
  return bitNames(bus, bus.name, from, type.number('bit_to') ?? (downward ? from - last : from + last));
}

function bitNames(group: Group, bus: string, from: number, to: number): string[] {
  const length = Math.abs(to - from) + 1;
  if (!(length <= LIMITS.cellPins)) throw group.error(`the bus ${bus} is ${OVER_LIMIT}`);
  return Array.from({ length }, (_, step) => `${bus}[${from + Math.sign(to - from) * step}]`);
}
