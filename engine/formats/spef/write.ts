import type { LibraryCell } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { outputBitsByNet, tapNodesOf, type Wire, wireCapacitanceFf } from '../../design/wire.ts';
import { escapedName } from '../../support/escaped-name.ts';
import { type NetlistNames, type NetName, netlistNames } from '../verilog/names.ts';

/** Where a net meets a cell or the outside. */
interface Terminal {
  readonly name: string;
  /** Its line in `*CONN`. */
  readonly connection: string;
  readonly node: number;
}

const HEADER = `*DATE ""
*VENDOR "gatewatch"
*PROGRAM "gatewatch"
*VERSION "1"
*DESIGN_FLOW "NAME_SCOPE LOCAL" "PIN_CAP NONE"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER [ ]
*T_UNIT 1 NS
*C_UNIT 1 FF
*R_UNIT 1 KOHM
*L_UNIT 1 HENRY`;

const decimal = (value: number): string => String(Number(value.toPrecision(6)));

/** The wires of a flat, mapped netlist as IEEE 1481 parasitics, under the names of its Verilog. */
export function writeSpef(model: Model): string {
  const writer = new NetWriter(model);
  const bitsByNet = outputBitsByNet(model.outputs);
  const nets: string[] = [];
  for (let net = 0; net < model.netCount; net++) {
    const wire = model.wire(net);
    // A constant is an assignment, which has no pin for a wire to start at.
    const hasDriver = model.isInput(net) || model.libraryCell(model.driverCell(net)) !== undefined;
    if (wire && hasDriver) nets.push(writer.netText(net, wire, bitsByNet.get(net) ?? []));
  }
  const title = `*SPEF "IEEE 1481-1999"\n*DESIGN "${writer.names.module}"\n${HEADER}`;
  const nameMap = Array.from(writer.aliases, ([name, alias]) => `${alias} ${name}`);
  return `${[title, ...(nameMap.length > 0 ? [`*NAME_MAP\n${nameMap.join('\n')}`] : []), ...nets].join('\n\n')}\n`;
}

class NetWriter {
  readonly names: NetlistNames;
  readonly aliases = new Map<string, string>();
  private readonly model: Model;

  constructor(model: Model) {
    this.model = model;
    this.names = netlistNames(model);
  }

  netText(net: number, wire: Wire, bits: readonly number[]): string {
    const own = this.aliasOf(this.names.nets[net] as NetName);
    const terminals = this.terminalsOf(net, wire, bits);
    const nodeNames = Array.from(wire.parents, (_, node) => `${own}:${node}`);
    for (const { node, name } of terminals.toReversed()) nodeNames[node] = name;
    const capacitors = nodeNames.flatMap((name, node) =>
      wire.capacitancesFf[node] > 0 ? [`${name} ${decimal(wire.capacitancesFf[node])}`] : [],
    );
    const resistors = [
      ...nodeNames
        .map((name, node) => `${nodeNames[wire.parents[node]]} ${name} ${decimal(wire.resistancesKohm[node])}`)
        .slice(1),
      // A node has one name, so its other terminals hang on it without resistance.
      ...terminals
        .filter(({ node, name }) => nodeNames[node] !== name)
        .map(({ node, name }) => `${nodeNames[node]} ${name} 0`),
    ];
    const section = (title: string, rows: readonly string[]): string[] =>
      rows.length > 0 ? [title, ...rows.map((row, k) => `${k + 1} ${row}`)] : [];
    return [
      `*D_NET ${own} ${decimal(wireCapacitanceFf(wire))}`,
      '*CONN',
      ...terminals.map(({ connection }) => connection),
      ...section('*CAP', capacitors),
      ...section('*RES', resistors),
      '*END',
    ].join('\n');
  }

  /** The driver comes first. */
  private terminalsOf(net: number, wire: Wire, bits: readonly number[]): Terminal[] {
    const { model, names } = this;
    const nodeOf = tapNodesOf(wire);
    const port = (portName: NetName, direction: string, node: number): Terminal => {
      const name = this.aliasOf(portName);
      return { name, connection: `*P ${name} ${direction}`, node };
    };
    const pinOf = (pin: number): Terminal => {
      const [cell, index, isDriver] = [model.pinCell(pin), model.pinIndex(pin), model.isOutputPin(pin)];
      const master = model.libraryCell(cell) as LibraryCell;
      const pinName = escapedName((isDriver ? master.outputs : master.inputs)[index].name, true);
      const name = `${this.aliasOf({ name: names.cells[cell] as string })}:${pinName}`;
      return { name, connection: `*I ${name} ${isDriver ? 'O' : 'I'}`, node: isDriver ? 0 : nodeOf(cell, index) };
    };
    return [
      model.isInput(net) ? port(names.nets[net] as NetName, 'I', 0) : pinOf(model.driverPin(net)),
      ...model
        .sinks(net)
        .filter((pin) => model.libraryCell(model.pinCell(pin)))
        .map(pinOf),
      ...bits.map((bit) => port(names.outputs[bit], 'O', nodeOf(NONE, bit))),
    ];
  }

  private aliasOf({ name, bit }: NetName): string {
    // A name of digits alone would be read as a number.
    const text =
      bit === undefined ? escapedName(name).replace(/^\d+(e\d+)?$/i, '"$&"') : `${escapedName(name)}[${bit}]`;
    const alias = this.aliases.get(text) ?? `*${this.aliases.size + 1}`;
    this.aliases.set(text, alias);
    return alias;
  }
}
