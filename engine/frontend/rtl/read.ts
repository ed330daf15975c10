import { MODULE_NAME, SOURCE_FILE } from '../../design/attributes.ts';
import type { Port } from '../../design/ports.ts';
import { Draft } from '../../reading/draft.ts';
import type { DraftDesign } from '../../reading/link.ts';
import { Source } from '../../reading/source.ts';
import { InputError, type SourceLocation } from '../../support/errors.ts';
import { UniqueNames } from '../../support/unique-names.ts';
import { addYosysCell, CellView } from './cells.ts';
import { addMemory, type MemoryPort } from './memories.ts';
import { attributesOf, givenName, ModuleGraph } from './module-graph.ts';
import type { VerilogOptions } from './options.ts';
import { type Declaration, parseRtlil, plainValue, type RtlilCell, type RtlilModule, type Values } from './rtlil.ts';
import { Sources, WRAPPER, withoutComments } from './sources.ts';
import { topModuleOf } from './top-module.ts';
import { elaborate } from './yosys.ts';

const DIRECTIONS = ['input', 'output', 'inout'] as const;
/** A z that is not in a `casez` item. */
const DRIVES_Z = /[=?].*'s?[bodh]?\s*[\da-fx_]*z|'[bodh]?z+\b|\b(buf|not)if[01]\b/i;

/** Ends the name of the output that carries what a module drives on to one of its inout ports. */
const DRIVE = '$drive';

interface Inout {
  readonly declared: Port;
  readonly nets: readonly number[];
}

/** RTL, as one data-flow graph for each module and each set of parameter values that it is used with. */
export function readRtl(source: Source, options: VerilogOptions): DraftDesign {
  const sources = new Sources(source.file, options);
  sources.addWrapper(topModuleOf(sources, source, options.top));
  return new DesignReader(parseRtlil(elaborate(sources, source)), sources, source).read();
}

/** Yosys calls a module with parameters `$paramod…\name\…`. */
function baseNameOf(module: string): string {
  return givenName(module) ?? module.split('\\')[1] ?? module;
}

function placeOf({ options }: Declaration): number | undefined {
  return options.get('input') ?? options.get('output') ?? options.get('inout');
}

class DesignReader {
  private readonly sources: Sources;
  private readonly main: Source;
  private readonly top: string;
  /** By Yosys's name. A black box is left out, so that it must be a cell of the library. */
  private readonly modules = new Map<string, { module: RtlilModule; name: string; outputs: ReadonlySet<string> }>();
  private readonly drafts = new Map<RtlilModule, Draft>();

  constructor(modules: readonly RtlilModule[], sources: Sources, main: Source) {
    this.sources = sources;
    this.main = main;
    const wrapper = modules.find(({ name }) => name === `\\${WRAPPER}`) as RtlilModule;
    const lostZ = wrapper.assignments[0][1][0] === 'zz' ? undefined : sources.firstLineWith(DRIVES_Z);
    if (lostZ) throw new InputError('this Yosys is too old to hand over a z; use a newer one, or @yowasp/yosys', lostZ);
    this.top = wrapper.cells[0].type;
    const names = new UniqueNames();
    const rankOf = ({ name }: RtlilModule): number => (name === this.top ? 0 : givenName(name) ? 1 : 2);
    for (const module of modules.toSorted((a, b) => rankOf(a) - rankOf(b))) {
      const isBox = module.name !== this.top && module.attributes.has('blackbox');
      if (module === wrapper || isBox || module.name.startsWith('$abstract')) continue;
      const outputs = new Set(module.wires.filter(({ options }) => options.has('output')).map(({ name }) => name));
      this.modules.set(module.name, { module, name: names.claim(baseNameOf(module.name)), outputs });
    }
  }

  read(): DraftDesign {
    const drafts = [...this.modules.values()].map(({ module, name }) => this.draftOf(module, name));
    return { top: drafts[0], modules: new Map(drafts.map((draft) => [draft.name, draft])) };
  }

  private draftOf(module: RtlilModule, name: string): Draft {
    const draft = this.drafts.get(module) ?? this.newDraft(module, name);
    this.drafts.set(module, draft);
    return draft;
  }

  private newDraft(module: RtlilModule, name: string): Draft {
    const home = this.sources.locate(module.attributes.get('src') ?? '') ?? { file: this.main.file };
    const source = new Source(home.file, this.main.options);
    source.line = home.line ?? 0;
    const draft = new Draft(source, name);
    draft.attributes = { ...attributesOf(module.attributes), [MODULE_NAME]: baseNameOf(module.name) };
    const graph = new ModuleGraph(draft);
    const enter = (attributes: Values): SourceLocation => {
      const found = this.sources.locate(attributes.get('src') ?? '');
      graph.location = found?.line ? found : home;
      source.line = (graph.location.file === home.file ? graph.location.line : home.line) ?? 0;
      return graph.location;
    };
    const inouts = this.declareWires(graph, module, enter);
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
      addMemory(graph, memory, memoryPorts.get(memory.name) ?? []);
    }
    for (const port of inouts)
      graph.driveThroughOutput(port.nets, { ...port.declared, name: port.declared.name + DRIVE });
    graph.finish();
    return draft;
  }

  /** Returns the inout ports of an inner module. So far each is an input, which shows the state of its bus. */
  private declareWires(
    graph: ModuleGraph,
    { name: module, wires }: RtlilModule,
    enter: (attributes: Values) => void,
  ): Inout[] {
    const inouts: Inout[] = [];
    const { draft } = graph;
    const header: string[] = [];
    for (const wire of wires.toSorted((a, b) => (placeOf(a) ?? wires.length + 1) - (placeOf(b) ?? wires.length + 1))) {
      enter(wire.attributes);
      const direction = DIRECTIONS.find((word) => wire.options.has(word));
      const { nets, range } = graph.declare(wire, direction !== undefined && this.isDeclaredAsVector(wire));
      if (!direction) continue;
      const name = wire.name.slice(1);
      header.push(name);
      if (direction === 'inout' && module === this.top) {
        draft.source.note(`inout port ${name} is taken for a supply and left out`);
        for (const net of nets) draft.supplies.push(net);
        continue;
      }
      const declared: Port = { name, direction: direction === 'output' ? 'output' : 'input', ...(range && { range }) };
      draft.ports.push(declared);
      for (const net of nets) (direction === 'output' ? draft.outputs : draft.inputs).push(net);
      if (direction === 'inout') inouts.push({ declared, nets });
    }
    draft.header = header;
    return inouts;
  }

  /** `[0:0] a` is not `a`. Older versions of Yosys forget which it was, and then the source must tell. */
  private isDeclaredAsVector({ attributes, options }: Declaration): boolean {
    if (attributes.has('single_bit_vector') || options.has('width')) return true;
    const [, name, line, column] = /(\w+\.v):(\d+)\.(\d+)/.exec(attributes.get('src') ?? '') ?? [];
    const lines = this.sources.linesOf(name).slice(Math.max(0, Number(line) - 8), Number(line));
    const before = withoutComments([...lines.slice(0, -1), lines.at(-1)?.slice(0, Number(column) - 1)].join('\n'));
    return /\b(input|output)\b(?![\s\S]*\b(input|output)\b)[^;]*\[[^;]*$/.test(before);
  }

  private addInstance(graph: ModuleGraph, { type, name, attributes, parameters, connections }: RtlilCell): void {
    const { draft, location } = graph;
    const inner = this.modules.get(type);
    const typeName = inner?.name ?? baseNameOf(type);
    const libraryCell = draft.source.options.library?.cells.get(typeName);
    if (libraryCell && parameters.size > 0) throw graph.error(`the library's ${typeName} takes no parameters`);
    // Yosys miswires such an instance, and leaves this trace of it.
    if (
      [...connections.values()].flat().some((chunk) => typeof chunk === 'object' && chunk.wire.startsWith('$dummywire'))
    ) {
      throw graph.error(`${typeName} has an interface, so connect its ports by name`);
    }
    const isOutput = (port: string): boolean =>
      libraryCell?.outputs.some((pin) => `${pin.name}[`.startsWith(`${port.slice(1)}[`)) ??
      inner?.outputs.has(port) ??
      false;
    const innerPorts = inner && !libraryCell ? this.draftOf(inner.module, inner.name).ports : [];
    const drives = new Set(innerPorts.filter((port) => port.name.endsWith(DRIVE)).map((port) => `\\${port.name}`));
    const signals = new Map(connections);
    for (const [port, signal] of connections) if (drives.has(port + DRIVE)) signals.set(port + DRIVE, signal);
    const ports = [...signals.keys()];
    draft.addInstance({
      type: typeName,
      name: givenName(name),
      line: location.line ?? 0,
      ports: ports.every(givenName) ? ports.map((port) => port.slice(1)) : undefined,
      connections: ports.map((port) => {
        const nets = graph.netsOf(signals.get(port));
        return isOutput(port) || drives.has(port) ? nets.map((net) => graph.driverOf(net)) : nets;
      }),
      attributes: {
        ...attributesOf(attributes),
        ...(location.file !== draft.file && { [SOURCE_FILE]: location.file }),
      },
    });
  }
}
