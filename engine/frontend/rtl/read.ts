import { BLACK_BOX, FRONT_END, MODULE_NAME, SOURCE_FILE } from '../../design/attributes.ts';
import { Draft } from '../../reading/draft.ts';
import type { DraftDesign } from '../../reading/link.ts';
import { Source } from '../../reading/source.ts';
import type { SourceLocation } from '../../support/errors.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { addYosysCell, CellView } from './cells.ts';
import { type Elaboration, elaborate } from './elaborate.ts';
import { addMemory, type MemoryPort } from './memories.ts';
import { attributesOf, givenName, ModuleGraph } from './module-graph.ts';
import type { VerilogOptions } from './options.ts';
import { type Declaration, digitsOf, plainValue, type RtlilCell, type RtlilModule, type Values } from './rtlil.ts';
import { Sources } from './sources.ts';
import { topModuleOf } from './top-module.ts';

const DIRECTIONS = ['input', 'output', 'inout'] as const;

/** RTL, as one data-flow graph for each module and each set of parameter values that it is used with. */
export function readRtl(source: Source, options: VerilogOptions): DraftDesign {
  const sources = new Sources(source.file, { ...options, onNote: source.options.onNote });
  const top = topModuleOf(sources, source, options.top);
  sources.addWrapper(top);
  const elaboration = elaborate(sources, source, top);
  for (const warning of elaboration.warnings) source.options.onNote?.(warning);
  return new DesignReader(elaboration, sources, source).read();
}

/** Yosys calls a module with parameters `$paramod…\name\…`. */
function baseNameOf(module: string): string {
  return givenName(module) ?? module.split('\\')[1] ?? module;
}

function placeOf({ options }: Declaration): number | undefined {
  return options.get('input') ?? options.get('output') ?? options.get('inout');
}

/** A constant of RTLIL as Verilog writes it, without blanks. */
function literalOf(constant: string): string {
  if (constant.startsWith('"')) return constant.replaceAll(' ', '\\040');
  return constant.includes("'")
    ? `${digitsOf(constant).length}'b${[...digitsOf(constant)].reverse().join('')}`
    : constant;
}

class DesignReader {
  private readonly sources: Sources;
  private readonly main: Source;
  private readonly frontEnd: string;
  /** By Yosys's name, the top first. */
  private readonly modules = new Map<string, { module: RtlilModule; name: string; outputs: ReadonlySet<string> }>();
  private readonly drafts = new Map<string, Draft>();

  constructor({ modules, top, frontEnd }: Elaboration, sources: Sources, main: Source) {
    this.sources = sources;
    this.main = main;
    this.frontEnd = frontEnd;
    const names = new UniqueNames();
    const rankOf = ({ name }: RtlilModule): number => (name === top ? 0 : givenName(name) ? 1 : 2);
    for (const module of modules.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      const outputs = new Set(module.wires.filter(({ options }) => options.has('output')).map(({ name }) => name));
      const name = baseNameOf(module.name);
      // The library's cell stands for every instance, whatever the design says of that module.
      const isCell = module.name !== top && main.options.library?.cells.has(name);
      this.modules.set(module.name, { module, name: isCell ? name : names.claim(name), outputs });
    }
  }

  read(): DraftDesign {
    const [{ module, name }] = this.modules.values();
    const top = this.newDraft(module, name);
    top.attributes = { ...top.attributes, [FRONT_END]: this.frontEnd };
    return { top, modules: this.drafts };
  }

  /** A black box keeps the name of its module, and its parameters, for the netlist to write. */
  private typeOf({ type, parameters }: RtlilCell): string {
    const inner = this.modules.get(type);
    if (!inner) return baseNameOf(type);
    const { module } = inner;
    const isEmpty = module.cells.length + module.assignments.length === 0 && inner.outputs.size > 0;
    const isBox = (isEmpty || module.attributes.has(BLACK_BOX)) && !this.main.options.library?.cells.has(inner.name);
    const values = [...(parameters.size > 0 || givenName(type) ? parameters : module.parameters)];
    const list = values.map(([name, value]) => `.${name}(${literalOf(value)})`).join(',');
    const name = isBox ? baseNameOf(type) + (list && `#(${list})`) : inner.name;
    if (!this.drafts.has(name)) this.newDraft(module, name);
    return name;
  }

  private newDraft(module: RtlilModule, name: string): Draft {
    const home = this.sources.locate(module.attributes.get('src') ?? '') ?? { file: this.main.file };
    const source = new Source(home.file, this.main.options);
    source.line = home.line ?? 0;
    const draft = new Draft(source, name);
    this.drafts.set(name, draft);
    draft.attributes = { ...attributesOf(module.attributes), [MODULE_NAME]: baseNameOf(module.name) };
    const graph = new ModuleGraph(draft);
    const enter = (attributes: Values): SourceLocation => {
      const found = this.sources.locate(attributes.get('src') ?? '');
      graph.location = found?.line ? found : home;
      source.line = (graph.location.file === home.file ? graph.location.line : home.line) ?? 0;
      return graph.location;
    };
    this.declareWires(graph, module, enter);
    const memoryPorts = new Map(module.memories.map((memory) => [memory.name, [] as MemoryPort[]]));
    for (const cell of module.cells) {
      const location = enter(cell.attributes);
      const view = new CellView(graph, cell);
      if (givenName(cell.type) || cell.type.startsWith('$paramod')) this.addInstance(graph, cell);
      else if (!cell.parameters.has('MEMID')) addYosysCell(view);
      else memoryPorts.get(String(plainValue(cell.parameters.get('MEMID') ?? '')))?.push({ view, location });
    }
    const declarations = new Map(module.wires.map((wire) => [wire.name, wire.attributes]));
    for (const [targets, value] of module.assignments) {
      // An assignment has no line of its own, so that of its target's declaration serves.
      enter(declarations.get(typeof targets[0] === 'object' ? targets[0].wire : '') ?? module.attributes);
      const values = graph.netsOf(value);
      for (const [bit, target] of graph.netsOf(targets).entries()) graph.assign(target, values[bit]);
    }
    for (const memory of module.memories) {
      enter(memory.attributes);
      addMemory(graph, memory, memoryPorts.get(memory.name) ?? [], this.sources);
    }
    graph.finish();
    return draft;
  }

  private declareWires(graph: ModuleGraph, module: RtlilModule, enter: (attributes: Values) => void): void {
    const { draft } = graph;
    const vectors = this.vectorPortsOf(module);
    const rankOf = (wire: Declaration): number => placeOf(wire) ?? Number.MAX_SAFE_INTEGER;
    for (const wire of module.wires.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      enter(wire.attributes);
      const direction = DIRECTIONS.find((word) => wire.options.has(word));
      const name = wire.name.slice(1);
      const isVector = wire.attributes.has('single_bit_vector') || vectors.has(name);
      const { nets, range } = graph.declare(wire, direction !== undefined && isVector);
      if (direction) draft.addPort(name, direction, range, nets);
    }
  }

  /** `[0:0] a` is not `a`. Slang and older versions of Yosys forget which it was, and then the source must tell. */
  private vectorPortsOf({ attributes }: RtlilModule): Set<string> {
    const isVector = new Map<string, boolean>();
    for (const part of this.sources
      .moduleText(attributes.get('src'))
      .split(/\b(?:input|output|inout)\b/)
      .slice(1)) {
      const [declaration] = part.replace(/\[[^\]]*\]/g, '[]').split(/[;)]/);
      const hasRange = /^[^,]*\[\]\s*[\w\\]/.test(declaration);
      for (const [name] of declaration.matchAll(/[\w$]+/g)) if (!isVector.has(name)) isVector.set(name, hasRange);
    }
    return new Set([...isVector.keys()].filter((name) => isVector.get(name)));
  }

  private addInstance(graph: ModuleGraph, cell: RtlilCell): void {
    const { type, name, attributes, parameters, connections } = cell;
    const { draft, location } = graph;
    const inner = this.modules.get(type);
    const typeName = this.typeOf(cell);
    const libraryCell = draft.source.options.library?.cells.get(typeName);
    if (libraryCell && parameters.size > 0) throw graph.error(`the library's ${typeName} takes no parameters`);
    // Yosys miswires such an instance, and leaves this trace of it.
    if (
      [...connections.values()].flat().some((chunk) => typeof chunk === 'object' && chunk.wire.startsWith('$dummywire'))
    ) {
      throw graph.error(`${typeName} has an interface, so connect its ports by name`);
    }
    const isPin = (port: string, pins: readonly { name: string }[]): boolean =>
      pins.some((pin) => `${pin.name}[`.startsWith(`${port.slice(1)}[`));
    // The linker connects both sides of an inout port.
    const isOutput = (port: string): boolean =>
      libraryCell
        ? isPin(port, libraryCell.outputs) && !isPin(port, libraryCell.inputs)
        : inner?.outputs.has(port) === true;
    const ports = [...connections.keys()];
    draft.addInstance({
      type: typeName,
      name: givenName(name),
      line: location.line ?? 0,
      ports: ports.every(givenName) ? ports.map((port) => port.slice(1)) : undefined,
      connections: ports.map((port) => {
        const nets = graph.netsOf(connections.get(port));
        return isOutput(port) ? nets.map((net) => graph.driverOf(net)) : nets;
      }),
      attributes: {
        ...attributesOf(attributes),
        ...(location.file !== draft.file && { [SOURCE_FILE]: location.file }),
      },
    });
  }
}
