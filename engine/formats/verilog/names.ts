import { type Model, NONE } from '../../design/model.ts';
import { bitNames, type Port } from '../../design/ports.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { KEYWORDS, LATER_KEYWORDS } from './keywords.ts';

/** A scalar, or one bit of a bus. The name is not escaped. */
export interface NetName {
  readonly name: string;
  readonly bit?: number;
}

/** What everything in a model is called in its Verilog netlist, and so in the SDF and SAIF that go with it. */
export interface NetlistNames {
  readonly module: string;
  /** The entity's ports, then the implicit clock if there is one. */
  readonly ports: readonly Port[];
  readonly implicitClock: string | undefined;
  readonly outputs: readonly NetName[];
  /** By net; undefined where nothing touches it. A net on a port has the port's name. */
  readonly nets: readonly (NetName | undefined)[];
  /** The nets that are not ports, and so need declaring. */
  readonly wires: readonly number[];
  /** By cell. Every library cell has one. */
  readonly cells: readonly (string | undefined)[];
}

export function identifier(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !isKeyword(name) ? name : `\\${name} `;
}

/** The name as a reader of the netlist reports it. */
export function plainName({ name, bit }: NetName): string {
  return bit === undefined ? name : `${name}[${bit}]`;
}

export function netlistNames(model: Model): NetlistNames {
  const unique = new UniqueNames();
  const cellList = model.cells();
  const ports = portsOf(model, unique);
  const [inputs, outputs] = (['input', 'output'] as const).map((direction) =>
    ports.filter((port) => port.direction === direction).flatMap(bitsOf),
  );
  const nets = new Array<NetName | undefined>(model.netCount).fill(undefined);
  for (const [net, name] of inputs.entries()) nets[net] = name;
  // A bit of a port cannot be declared a `reg` by itself, so a register keeps a net of its own.
  for (const [bit, net] of model.outputs.entries()) {
    if (net !== NONE && !isRegisterOutput(model, net)) nets[net] ??= outputs[bit];
  }
  const wires: number[] = [];
  for (let net = 0; net < model.netCount; net++) if (!nets[net] && isUsed(model, net)) wires.push(net);

  // Given names come first, so that no made-up name takes one of them.
  const cells = new Array<string | undefined>(model.cellCount).fill(undefined);
  const claimGiven = (name: string | undefined): string | undefined => name && unique.claim(writable(name));
  const given = wires.map((net) => claimGiven(model.netName(net)));
  for (const cell of cellList) cells[cell] = claimGiven(model.cellName(cell));
  for (const [index, net] of wires.entries()) nets[net] = { name: given[index] || unique.claim(`n${net}`) };
  for (const cell of cellList) if (model.libraryCell(cell)) cells[cell] ||= unique.claim(`g${cell}`);

  const needsClock = cellList.some(
    (cell) => model.master(cell).kind === 'register' && model.inputNet(cell, 1) === NONE,
  );
  const implicitClock = needsClock ? unique.claim('clock') : undefined;
  if (implicitClock) ports.push({ name: implicitClock, direction: 'input' });
  return { module: moduleName(model, cellList), ports, implicitClock, outputs, nets, wires, cells };
}

export function isRegisterOutput(model: Model, net: number): boolean {
  const cell = model.driverCell(net);
  return cell !== NONE && model.master(cell).kind === 'register';
}

/** Whether anything touches the net. Edits leave nets behind that nothing does. */
export function isUsed(model: Model, net: number): boolean {
  return model.isDriven(net) || model.firstSink(net) !== NONE || model.outputPortCount(net) > 0;
}

function isKeyword(name: string): boolean {
  return KEYWORDS.has(name) || LATER_KEYWORDS.has(name);
}

/** Replaces what an escaped name cannot hold, and what preprocessors act on even there. */
function writable(name: string): string {
  return name.replace(/[^!-~]|[`"]|(?<=\/)[/*]/g, '_') || '_';
}

/** Verilog has one port for a name, so an output that shares the name of an input or of an earlier output gives way. */
function portsOf({ entity: { ports } }: Model, unique: UniqueNames): Port[] {
  for (const port of ports) if (port.range) for (const bit of bitNames(port)) unique.reserve(writable(bit));
  const kept = new Set<number>();
  for (const direction of ['input', 'output']) {
    for (const [index, { name, direction: own }] of ports.entries()) {
      if (own === direction && writable(name) === name && unique.reserve(name)) kept.add(index);
    }
  }
  return ports.map((port, index) => (kept.has(index) ? port : { ...port, name: unique.claim(writable(port.name)) }));
}

function bitsOf({ name, range }: Port): NetName[] {
  if (!range) return [{ name }];
  const step = range.left >= range.right ? 1 : -1;
  return Array.from({ length: Math.abs(range.left - range.right) + 1 }, (_, k) => ({
    name,
    bit: range.right + k * step,
  }));
}

/** Scripts name the top module, so it gets a plain identifier. */
function moduleName(model: Model, cells: readonly number[]): string {
  const name = model.entity.name.replace(/[^\w$]/g, '_').replace(/^(?![A-Za-z_])/, '_');
  return isKeyword(name) || cells.some((cell) => model.libraryCell(cell)?.name === name) ? `${name}_top` : name;
}
