import { DONT_TOUCH, isSet } from '../../design/attributes.ts';
import { flatten } from '../../design/flatten.ts';
import { modelsBelow } from '../../design/hierarchy.ts';
import type { LibraryCell } from '../../design/library-cell.ts';
import { constantOf, roleOf } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { bitNames, type Port } from '../../design/ports.ts';
import { ABSENT, type Cover, type Gate, NEGATIVE, type Register } from '../../design/primitives.ts';
import { addTo } from '../../support/multimap.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { identifier, isRegisterOutput, type NetlistNames, type NetName, netlistNames } from './names.ts';

/** Parsers that recurse choke on one long chain of operators, so sums are bracketed in groups. */
const TERMS_IN_A_GROUP = 16;

const GATE_NAMES = { and: ['and', 'nand'], or: ['or', 'nor'], xor: ['xor', 'xnor'] } as const;

/**
 * One flat module with the entity's ports in order, or a module for each model of a hierarchy that was kept. Shared
 * nets and constants become plain assignments.
 */
export function writeVerilog(circuit: Model): string {
  const models = circuit.hierarchy ? modelsBelow(circuit.hierarchy) : [flatten(circuit)];
  const unique = new UniqueNames();
  const modules = new Map<Model, NetlistNames>();
  for (const model of models.toReversed()) {
    const names = netlistNames(model);
    modules.set(model, { ...names, module: unique.claim(names.module) });
  }
  return models.map((model) => moduleOf(model, modules)).join('\n');
}

function moduleOf(model: Model, modules: ReadonlyMap<Model, NetlistNames>): string {
  const names = modules.get(model) as NetlistNames;
  const references = names.nets.map((name) => (name ? referenceTo(name) : ''));
  const lines = [`module ${names.module} (`];
  if (names.ports.length > 0) lines.push(names.ports.map(({ name }) => `  ${identifier(name)}`).join(',\n'));
  lines.push(');');
  for (const port of names.ports) lines.push(`  ${declarationOf(port)};`);
  for (const net of names.wires) {
    const mark = isSet(model.netAttributes.get(net, DONT_TOUCH)) ? '(* keep *) ' : '';
    lines.push(`  ${mark}${isRegisterOutput(model, net) ? 'reg' : 'wire'} ${references[net]};`);
  }
  for (const cell of model.cells()) {
    const nets = Array.from(model.netsOf(cell), (net) => (net === NONE ? '' : references[net]));
    const master = model.master(cell);
    const name = names.cells[cell] ? `${identifier(names.cells[cell])} ` : '';
    const mark = model.isDontTouch(cell) ? '(* dont_touch *) ' : '';
    const open = (pin: string): string => {
      const wire = identifier(`${names.cells[cell]}$${pin}`);
      lines.push(`  wire ${wire};`);
      return wire;
    };
    if (master.kind === 'library') lines.push(`  ${mark}${instanceOf(master.cell, name, nets, open)}`);
    else if (master.kind === 'model') {
      lines.push(`  ${mark}${moduleInstanceOf(modules.get(master.model) as NetlistNames, name, nets)}`);
    } else if (master.kind === 'word') throw new Error('only gates can be written');
    else if (model.outputNet(cell) === NONE) continue;
    else if (master.kind === 'register') lines.push(`  ${registerOf(master, nets, names.implicitClock)}`);
    else lines.push(`  ${logicOf(master, name, nets)}`);
  }
  for (const [bit, net] of model.outputs.entries()) {
    const port = names.outputs[bit];
    if (net !== NONE && names.nets[net] !== port) lines.push(`  assign ${referenceTo(port)} = ${references[net]};`);
  }
  return `${lines.join('\n')}\nendmodule\n`;
}

function referenceTo({ name, bit }: NetName): string {
  return bit === undefined ? identifier(name) : `${identifier(name)}[${bit}]`;
}

function declarationOf({ name, direction, range }: Port): string {
  return `${direction} ${range ? `[${range.left}:${range.right}] ` : ''}${identifier(name)}`;
}

function instanceOf(cell: LibraryCell, name: string, nets: readonly string[], open: (pin: string) => string): string {
  const buses = new Map<string, [index: number, net: string][]>();
  for (const [k, pin] of [...cell.inputs, ...cell.outputs].entries()) {
    const [, bus = pin.name, index = 0] = (pin.name.endsWith(']') && /^(.+)\[(\d+)\]$/.exec(pin.name)) || [];
    addTo(buses, bus, [Number(index), nets[k]]);
  }
  const pins = Array.from(buses, ([bus, bits]) => {
    if (bits.length === 1 || bits.every(([, net]) => net === '')) return `.${identifier(bus)}(${bits[0][1]})`;
    // A bus cannot leave one bit open, so that gets a net of its own.
    const ordered = bits.toSorted(([a], [b]) => b - a).map(([index, net]) => net || open(`${bus}_${index}`));
    return `.${identifier(bus)}({${ordered.join(', ')}})`;
  });
  return `${identifier(cell.name)} ${name}(${pins.join(', ')});`;
}

function moduleInstanceOf({ module, ports }: NetlistNames, name: string, nets: readonly string[]): string {
  const inputCount = ports.reduce((count, port) => count + (port.direction === 'input' ? bitNames(port).length : 0), 0);
  const nextPin = { input: 0, output: inputCount };
  const connections = ports.map((port) => {
    const bits = bitNames(port).map(() => nets[nextPin[port.direction]++]);
    return `.${identifier(port.name)}(${bits.length > 1 ? `{${bits.reverse().join(', ')}}` : bits[0]})`;
  });
  return `${module} ${name}(${connections.join(', ')});`;
}

function registerOf({ trigger, initial, asynchronous }: Register, nets: readonly string[], implicitClock = ''): string {
  const [data, pin, clear, preset] = nets;
  const state = nets[nets.length - 1];
  const clock = pin || implicitClock;
  const events = asynchronous ? ` or posedge ${clear} or posedge ${preset}` : '';
  const forced = asynchronous ? ` if (${clear}) ${state} <= 1'b0; else if (${preset}) ${state} <= 1'b1; else` : '';
  const event = {
    rising: `@(posedge ${clock}${events})${forced}`,
    falling: `@(negedge ${clock}${events})${forced}`,
    high: `@*${forced} if (${clock})`,
    low: `@*${forced} if (!${clock})`,
  }[trigger];
  return `always ${event} ${state} <= ${data};${initial < 2 ? `\n  initial ${state} = 1'b${initial};` : ''}`;
}

function logicOf(master: Cover | Gate, name: string, nets: readonly string[]): string {
  const output = nets[master.inputCount];
  const constant = constantOf(master);
  if (constant !== undefined) return `assign ${output} = 1'b${Number(constant)};`;
  if (master.kind === 'cover') return `assign ${output} = ${sumOf(master, nets)};`;
  if (roleOf(master) === 'three-state') return `bufif1 ${name}(${output}, ${nets[0]}, ${nets[1]});`;
  const type = (master.inputCount === 1 ? ['buf', 'not'] : GATE_NAMES[master.kind])[Number(master.inverted)];
  return `${type} ${name}(${output}, ${nets.slice(0, -1).join(', ')});`;
}

function sumOf({ inputCount, cubeCount, cubes, inverted }: Cover, nets: readonly string[]): string {
  const products = Array.from({ length: cubeCount }, (_, cube) => {
    const literals: string[] = [];
    for (let input = 0; input < inputCount; input++) {
      const value = cubes[cube * inputCount + input];
      if (value !== ABSENT) literals.push(value === NEGATIVE ? `~${nets[input]}` : nets[input]);
    }
    return joinedInGroups(literals, ' & ') || "1'b1";
  });
  const sum = joinedInGroups(products, '\n    | ') || "1'b0";
  return inverted ? `~(${sum})` : sum;
}

function joinedInGroups(terms: readonly string[], operator: string): string {
  let level = terms;
  while (level.length > TERMS_IN_A_GROUP) {
    const below = level;
    level = Array.from(
      { length: Math.ceil(below.length / TERMS_IN_A_GROUP) },
      (_, group) => `(${below.slice(group * TERMS_IN_A_GROUP, (group + 1) * TERMS_IN_A_GROUP).join(operator)})`,
    );
  }
  return level.join(operator);
}
