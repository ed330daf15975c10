import { type Model, NONE } from '../../design/model.ts';
import { type Wire, wireCapacitanceFf } from '../../design/wire.ts';
import { quoted, type ReadOptions, Source } from '../../reading/source.ts';
import { readText } from '../../reading/text.ts';
import { netlistNames, plainName } from '../verilog/names.ts';
import { type Connection, SpefParser, type StatedNet } from './parse.ts';
import { treeOf } from './tree.ts';

/** Gives the nets of a flat, mapped netlist the wires that a SPEF file states. After an error the model is as it was. */
export function readSpef(path: string, model: Model, options: Pick<ReadOptions, 'onNote'> = {}): void {
  parseSpef(readText(path), path, model, options);
}

export function parseSpef(text: string, file: string, model: Model, options: Pick<ReadOptions, 'onNote'> = {}): void {
  const source = new Source(file, options);
  const finder = new Finder(model);
  const wires = new Map<number, Wire>();
  const strangers: StatedNet[] = [];
  for (const stated of new SpefParser(text, source).nets()) {
    source.spendItems(1 + stated.resistors.length);
    const found = finder.wireOf(stated, source);
    if (!found) strangers.push(stated);
    else wires.set(found.net, joined(wires.get(found.net), found.wire));
  }
  if (wires.size === 0) throw source.error(`the file has no net of ${model.entity.name}`, strangers[0]?.line);
  if (strangers.length > 0) {
    source.note(
      `${strangers.length} of the file's nets are not in the netlist, such as ${quoted(strangers[0].name)}`,
      strangers[0].line,
    );
  }
  const bare = finder.loadedNets().filter((net) => !wires.has(net));
  if (bare.length > 0) {
    source.note(
      `${bare.length} of the netlist's nets are not in the file, such as ${quoted(model.describeNet(bare[0]))}`,
      0,
    );
  }
  for (const [net, wire] of wires) model.setWire(net, wire);
}

/** An assignment makes two nets of the file one of the netlist. The later one's capacitance goes to the driver. */
function joined(earlier: Wire | undefined, later: Wire): Wire {
  if (!earlier) return later;
  const [main, other] = later.parents.length > earlier.parents.length ? [later, earlier] : [earlier, later];
  main.capacitancesFf[0] += wireCapacitanceFf(other);
  return main;
}

/** Where a connection of the file is in the model. */
interface Place {
  readonly net: number;
  readonly isDriver: boolean;
  readonly cell: number;
  readonly index: number;
}

/** Knows things by the names that the Verilog writer gives them, which are their own wherever they have one. */
class Finder {
  private readonly model: Model;
  private readonly cells = new Map<string, number>();
  private readonly nets = new Map<string, number>();
  private readonly ports = new Map<string, Place>();

  constructor(model: Model) {
    const names = netlistNames(model);
    this.model = model;
    for (const [cell, name] of names.cells.entries()) if (name && model.libraryCell(cell)) this.cells.set(name, cell);
    for (const [net, name] of names.nets.entries()) {
      if (name) this.nets.set(plainName(name), net);
      if (name && model.isInput(net)) this.ports.set(plainName(name), { net, isDriver: true, cell: NONE, index: net });
    }
    for (const [index, name] of names.outputs.entries()) {
      this.ports.set(plainName(name), { net: model.outputs[index], isDriver: false, cell: NONE, index });
    }
  }

  loadedNets(): number[] {
    const { model } = this;
    const isDriven = (net: number): boolean => model.isInput(net) || !!model.libraryCell(model.driverCell(net));
    return [...this.nets.values()].filter((net) => isDriven(net) && model.firstSink(net) !== NONE);
  }

  /** Pins tell which net is meant better than a name does, as an assignment gives one net several names. */
  wireOf(stated: StatedNet, source: Source): { net: number; wire: Wire } | undefined {
    const places = stated.connections.flatMap((connection) => {
      const place = this.placeOf(connection);
      if (!place) source.note('a pin that the netlist lacks is ignored, here and maybe later', connection.line);
      return place ? [{ ...place, node: connection.node, line: connection.line }] : [];
    });
    const net = places[0]?.net ?? this.nets.get(stated.name) ?? NONE;
    if (net === NONE) return undefined;
    const stray = places.find((place) => place.net !== net);
    if (stray) {
      const cause = `${quoted(stray.node)} is not on the net ${quoted(stated.name)} in the netlist: is the file for another?`;
      throw source.error(cause, stray.line);
    }
    const sinks = places.filter(({ isDriver }) => !isDriver).map(({ node, cell, index }) => ({ node, cell, index }));
    return { net, wire: treeOf(stated, { driver: places.find(({ isDriver }) => isDriver)?.node, sinks }, source) };
  }

  private placeOf({ instance, pin }: Connection): Place | undefined {
    if (instance === undefined) return this.ports.get(pin);
    const { model } = this;
    const cell = this.cells.get(instance) ?? NONE;
    const { inputs = [], outputs = [] } = model.libraryCell(cell) ?? {};
    const index = [...inputs, ...outputs].findIndex(({ name }) => name === pin);
    return index < 0 ? undefined : { net: model.netsOf(cell)[index], isDriver: index >= inputs.length, cell, index };
  }
}
