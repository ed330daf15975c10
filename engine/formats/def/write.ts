import type { LibraryCell } from '../../design/library-cell.ts';
import { constantOf } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import type { Floor, Placement, Point } from '../../design/placement.ts';
import { portLayer, type RoutingLayer, type Supply, type Technology, tracksOf } from '../../design/technology.ts';
import { range } from '../../support/arrays.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { type NetlistNames, type NetName, netlistNames } from '../verilog/names.ts';
import { portBitsOf, WIDE_RULE } from './statements.ts';

const CONNECTIONS_ON_A_LINE = 6;

/**
 * A placed netlist in DEF 5.8, ready for a detailed router, with the names of `writeVerilog`. Ports that share a net
 * are pins of that one net, and what a constant drives is connected to power or ground.
 */
export function writeDef(model: Model, technology: Technology): string {
  if (!model.placement) throw new Error(`${model.entity.name} is not placed`);
  return new DefWriter(model, model.placement, technology).text();
}

/** A backslash goes before what DEF would read as a bus bit, a hierarchy, a pattern or syntax. */
function escaped(name: string): string {
  return name.replace(/[\\[\]/#;*"]|^[-+()]$|^PIN$/g, '\\$&');
}

function defName({ name, bit }: NetName): string {
  return bit === undefined ? escaped(name) : `${escaped(name)}[${bit}]`;
}

/** A macro's pin keeps its bus bit. */
function pinName(name: string): string {
  const [, base, bit] = /^(.+)\[(\d+)\]$/.exec(name) ?? [];
  return base ? defName({ name: base, bit: Number(bit) }) : escaped(name);
}

function section(keyword: string, items: readonly string[]): string[] {
  return [`${keyword} ${items.length} ;`, ...items.map((item) => `- ${item} ;`), `END ${keyword}`, ''];
}

function wrapped(connections: readonly string[]): string {
  return connections.map((connection, k) => (k % CONNECTIONS_ON_A_LINE === 0 ? '\n  ' : ' ') + connection).join('');
}

class DefWriter {
  private readonly model: Model;
  private readonly placement: Placement;
  private readonly floor: Floor;
  private readonly technology: Technology;
  private readonly names: NetlistNames;
  /** The nets of ground and of power, by the constant's value. */
  private readonly supplyNets: readonly string[];
  private readonly ports: readonly { name: string; net: number; direction: string; point: Point }[];

  constructor(model: Model, placement: Placement, technology: Technology) {
    this.model = model;
    this.placement = placement;
    this.floor = placement.floor;
    this.technology = technology;
    this.names = netlistNames(model);
    const nets = [...model.inputs, ...model.outputs];
    const points = [...this.floor.inputs, ...this.floor.outputs];
    this.ports = portBitsOf(model, this.names).map((name, port) => ({
      name: defName(name),
      net: nets[port],
      direction: port < model.inputs.length ? 'INPUT' : 'OUTPUT',
      point: points[port],
    }));
    const unique = new UniqueNames();
    for (const name of [...this.names.nets, ...this.names.outputs]) if (name) unique.reserve(defName(name));
    this.supplyNets = [technology.ground, technology.power].map(({ pins }) => unique.claim(escaped(pins[0])));
  }

  text(): string {
    const { die } = this.floor;
    return [
      'VERSION 5.8 ;',
      'DIVIDERCHAR "/" ;',
      'BUSBITCHARS "[]" ;',
      `DESIGN ${this.names.module} ;`,
      `UNITS DISTANCE MICRONS ${this.technology.unitsPerUm} ;`,
      `DIEAREA ${this.point(die.left, die.bottom)} ${this.point(die.right, die.top)} ;`,
      '',
      ...this.rows(),
      ...this.tracks(),
      '',
      ...(this.placement.widelySpaced.size > 0 ? section('NONDEFAULTRULES', [this.wideRule()]) : []),
      ...section('COMPONENTS', this.components()),
      ...section('PINS', this.pins()),
      ...section('NETS', this.nets()),
      // DEF allows either order. qrouter, given these first, takes the next two nets for power and shorts them.
      ...section('SPECIALNETS', [this.supply(this.technology.power, 1), this.supply(this.technology.ground, 0)]),
      'END DESIGN\n',
    ].join('\n');
  }

  private units(lengthUm: number): number {
    return Math.round(lengthUm * this.technology.unitsPerUm);
  }

  private point(xUm: number, yUm: number): string {
    return `( ${this.units(xUm)} ${this.units(yUm)} )`;
  }

  /** 1 if the first row is flipped, as it may be in a placement that another tool made. */
  private get rowPhase(): number {
    const { model, placement, floor } = this;
    const cell = model.cells().find((other) => model.libraryCell(other) && placement.isPlaced(other));
    if (cell === undefined) return 0;
    const row = Math.round((placement.boxOf(cell).bottom - floor.core.bottom) / this.technology.site.heightUm);
    return (row + Number(placement.orientationOf(cell).endsWith('S'))) & 1;
  }

  private rows(): string[] {
    const { core, rowCount } = this.floor;
    const { site } = this.technology;
    const { rowPhase } = this;
    const sites = `DO ${Math.round((core.right - core.left) / site.widthUm)} BY 1 STEP ${this.units(site.widthUm)} 0`;
    return range(rowCount).map((row) => {
      const origin = `${this.units(core.left)} ${this.units(core.bottom + row * site.heightUm)}`;
      return `ROW row${row} ${site.name} ${origin} ${(row + rowPhase) % 2 === 0 ? 'N' : 'FS'} ${sites} ;`;
    });
  }

  private tracks(): string[] {
    return [...this.technology.localLayers, ...this.technology.layers].flatMap((layer) => {
      const { firstUm, count } = tracksOf(layer, this.floor);
      const start = `${layer.direction === 'vertical' ? 'X' : 'Y'} ${this.units(firstUm)}`;
      return count > 0 ? `TRACKS ${start} DO ${count} STEP ${this.units(layer.pitchUm)} LAYER ${layer.name} ;` : [];
    });
  }

  /** The track on each side stays free. */
  private wideRule(): string {
    const layers = this.technology.layers.map(
      ({ name, widthUm, pitchUm }) =>
        `\n  + LAYER ${name} WIDTH ${this.units(widthUm)} SPACING ${this.units(2 * pitchUm - widthUm)}`,
    );
    return WIDE_RULE + layers.join('');
  }

  private components(): string[] {
    const { model, placement } = this;
    return model.cells().flatMap((cell) => {
      const master = model.libraryCell(cell);
      if (!master) return [];
      const { left, bottom } = placement.boxOf(cell);
      const place = placement.isPlaced(cell)
        ? `PLACED ${this.point(left, bottom)} ${placement.orientationOf(cell)}`
        : 'UNPLACED';
      return `${this.cellName(cell)} ${escaped(master.name)} + ${place}`;
    });
  }

  private cellName(cell: number): string {
    return escaped(this.names.cells[cell] as string);
  }

  private constantOn(net: number): boolean | undefined {
    const driver = this.model.driverCell(net);
    return driver === NONE ? undefined : constantOf(this.model.master(driver));
  }

  private netName(net: number): string {
    const constant = this.constantOn(net);
    return constant === undefined ? defName(this.names.nets[net] as NetName) : this.supplyNets[Number(constant)];
  }

  /** qrouter heeds only a pin's origin, so that is on the outermost crossing of tracks, with a stub from there to the edge. */
  private pins(): string[] {
    const { die } = this.floor;
    const [vertical, horizontal] = [portLayer(this.technology, 'vertical'), portLayer(this.technology, 'horizontal')];
    const [columns, rows] = [tracksOf(vertical, this.floor), tracksOf(horizontal, this.floor)];
    const tracksInside = (atUm: number, { firstUm, count }: typeof rows, { pitchUm }: RoutingLayer): number =>
      Math.min((atUm - firstUm) / pitchUm, count - 1 - (atUm - firstUm) / pitchUm);
    return this.ports.map(({ name, net, direction, point: { x, y } }) => {
      const isVertical = tracksInside(y, rows, horizontal) <= tracksInside(x, columns, vertical);
      const [layer, crossing] = isVertical ? [vertical, horizontal] : [horizontal, vertical];
      const half = layer.widthUm / 2;
      const reach = (toEdgeUm: number): number => (toEdgeUm < crossing.pitchUm + crossing.widthUm ? toEdgeUm : half);
      const shape = isVertical
        ? `${this.point(-half, -reach(y - die.bottom))} ${this.point(half, reach(die.top - y))}`
        : `${this.point(-reach(x - die.left), -half)} ${this.point(reach(die.right - x), half)}`;
      const head = `${name} + NET ${net === NONE ? name : this.netName(net)} + DIRECTION ${direction} + USE SIGNAL`;
      return `${head}\n  + LAYER ${layer.name} ${shape}\n  + PLACED ${this.point(x, y)} N`;
    });
  }

  /** The rails run on across the gaps between the cells. They have no SHAPE, on which qrouter crashes. */
  private supply({ pins, rail }: Supply, value: number): string {
    const { core, rowCount } = this.floor;
    const phase = this.rowPhase + Number(rail?.edge === 'top');
    const wires = range(rail ? rowCount + 1 : 0)
      .filter((edge) => (edge + phase) % 2 === 0)
      .map((edge) => {
        const start = this.point(core.left, core.bottom + edge * this.technology.site.heightUm);
        return `${rail?.layer} ${this.units(rail?.widthUm ?? 0)} ${start} ( ${this.units(core.right)} * )`;
      });
    const head = `${this.supplyNets[value]} ${pins.map((pin) => `( * ${pinName(pin)} )`).join(' ')}`;
    return `${head} + USE ${value ? 'POWER' : 'GROUND'}${wires.length > 0 ? `\n  + ROUTED ${wires.join('\n    NEW ')}` : ''}`;
  }

  private nets(): string[] {
    const { model } = this;
    const nets = new Map<string, { connections: string[]; isWide: boolean }>();
    const connect = (name: string, net: number, connection: string): void => {
      if (!nets.get(name)?.connections.push(connection)) {
        nets.set(name, { connections: [connection], isWide: this.placement.widelySpaced.has(net) });
      }
    };
    for (const { name, net } of this.ports) connect(net === NONE ? name : this.netName(net), net, `( PIN ${name} )`);
    for (const cell of model.cells().filter((other) => model.libraryCell(other))) {
      const { inputs, outputs } = model.libraryCell(cell) as LibraryCell;
      for (const [k, net] of model.netsOf(cell).entries()) {
        const pin = inputs[k] ?? outputs[k - inputs.length];
        if (net !== NONE) connect(this.netName(net), net, `( ${this.cellName(cell)} ${pinName(pin.name)} )`);
      }
    }
    return [...nets].map(
      ([name, { connections, isWide }]) =>
        `${name}${wrapped(connections)}${isWide ? `\n  + NONDEFAULTRULE ${WIDE_RULE}` : ''}`,
    );
  }
}
