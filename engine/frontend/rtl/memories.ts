import { range } from '../../support/arrays.ts';
import type { SourceLocation } from '../../support/errors.ts';
import { LIMITS } from '../../support/limits.ts';
import type { CellView } from './cells.ts';
import { givenName, type ModuleGraph } from './module-graph.ts';
import type { Declaration } from './rtlil.ts';
import type { Sources } from './sources.ts';

export interface MemoryPort {
  readonly view: CellView;
  readonly location: SourceLocation;
}

/** Makes registers of a memory that is written, and constants of one that is not. Reading picks one of the words. */
export function addMemory(
  graph: ModuleGraph,
  memory: Declaration,
  ports: readonly MemoryPort[],
  sources: Sources,
): void {
  // Later initial values and later writes win.
  const rankOf = ({ view }: MemoryPort): number => view.number('PORTID') + view.number('PRIORITY');
  const ofType = (type: string): MemoryPort[] =>
    ports.filter(({ view }) => view.cell.type.startsWith(type)).sort((a, b) => rankOf(a) - rankOf(b));
  const initials = inWrittenOrder(ofType('$meminit'), givenName(memory.name), sources);
  new Memory(graph, memory).add(initials, ofType('$memwr'), ofType('$memrd'));
}

/** Yosys's own parser ranks every `$readmemh` before all assignments, so the file would lose to a loop above it. */
function inWrittenOrder(initials: readonly MemoryPort[], name: string | undefined, sources: Sources): MemoryPort[] {
  const ordered: MemoryPort[] = [];
  const loads: { port: MemoryPort; place: number }[] = [];
  for (const port of initials) {
    const { place, text } = sources.statementAt(port.view.cell.attributes.get('src'), name);
    if (port.view.cell.name.startsWith('$meminit$') && text.startsWith('$readmem')) loads.push({ port, place });
    else {
      while (loads[0]?.place < place) ordered.push((loads.shift() as (typeof loads)[number]).port);
      ordered.push(port);
    }
  }
  return [...ordered, ...loads.map(({ port }) => port)];
}

class Memory {
  private readonly graph: ModuleGraph;
  private readonly name: string;
  private readonly width: number;
  private readonly size: number;
  private readonly offset: number;

  constructor(graph: ModuleGraph, { name, options }: Declaration) {
    this.graph = graph;
    this.name = givenName(name) ?? 'table';
    this.width = options.get('width') ?? 1;
    this.size = options.get('size') ?? 0;
    this.offset = options.get('offset') ?? 0;
    if (this.width * this.size > LIMITS.busBits) {
      throw graph.error(`the memory ${this.name} is over the limit of ${LIMITS.busBits} bits`);
    }
  }

  add(initials: readonly MemoryPort[], writes: readonly MemoryPort[], reads: readonly MemoryPort[]): void {
    const { graph } = this;
    const digits = this.initialDigits(initials);
    const contents =
      writes.length > 0 ? this.addRegisters(writes, digits) : digits.map((digit) => graph.netOfDigit(digit));
    for (const { view, location } of reads) {
      graph.location = location;
      if (view.number('CLK_ENABLE') === 1) throw graph.error(`a clocked read port of ${this.name} cannot be kept`);
      graph.addWord('read', [{ nets: this.indexOf(view) }, { nets: contents }], view.nets('DATA'));
    }
  }

  private initialDigits(ports: readonly MemoryPort[]): string[] {
    const { graph, width } = this;
    const digits = new Array<string>(width * this.size).fill('x');
    for (const { view, location } of ports) {
      graph.location = location;
      const [address, data, enables] = ['ADDR', 'DATA', 'EN'].map((port) =>
        view.nets(port).map((net) => graph.digitOn(net) ?? this.refuseVariableContents()),
      );
      const start = ((Number.parseInt(address.reverse().join(''), 2) | 0) - this.offset) * width;
      for (const [bit, digit] of data.entries()) {
        if (enables[bit % width] !== '0' && start + bit in digits) digits[start + bit] = digit;
      }
    }
    return digits;
  }

  private refuseVariableContents(): never {
    throw this.graph.error(`the initial contents of ${this.name} must be constants`);
  }

  private addRegisters(writes: readonly MemoryPort[], digits: readonly string[]): number[] {
    const { graph, width } = this;
    const clockingOf = (view: CellView): string => `${view.edge} ${graph.originOf(view.nets('CLK')[0])}`;
    const [{ view: first }] = writes;
    const ports = writes.map(({ view, location }) => {
      graph.location = location;
      if (view.number('CLK_ENABLE') !== 1) throw graph.error(`the memory ${this.name} is written without a clock`);
      if (clockingOf(view) !== clockingOf(first))
        throw graph.error(`the memory ${this.name} is written under two clocks`);
      return { index: this.indexOf(view), data: view.nets('DATA'), enables: view.nets('EN') };
    });
    const [clock] = first.nets('CLK');
    return range(this.size).flatMap((word) => {
      const name = `${this.name}[${this.offset + word}]`;
      const states = range(width).map((bit) => graph.namedNet(width > 1 ? `${name}[${bit}]` : name));
      graph.draft.buses.push({ name, nets: states });
      const next = ports.reduce((held, { index, data, enables }) => {
        const isHit = graph.addWord('eq', [{ nets: index }, { nets: this.constant(word, 1 + Math.log2(word + 1)) }], 1);
        const selects = graph.addWord(
          'and',
          [
            { nets: isHit, signed: true },
            { nets: enables, signed: true },
          ],
          width,
        );
        return graph.addWord('mux', [{ nets: held }, { nets: data }, { nets: selects }], width);
      }, states);
      for (const [bit, state] of states.entries()) {
        const initial = ({ '0': 0, '1': 1 } as const)[digits[word * width + bit]] ?? 3;
        graph.addCell({ kind: 'register', trigger: first.edge, initial }, [next[bit], clock, state]);
      }
      return states;
    });
  }

  /** The address, counted from the first word. */
  private indexOf(port: CellView): number[] {
    const nets = port.nets('ADDR');
    if (this.offset === 0) return nets;
    return this.graph.addWord('sub', [{ nets }, { nets: this.constant(this.offset, nets.length) }], nets.length);
  }

  private constant(value: number, width: number): number[] {
    return range(Math.floor(width)).map((bit) => this.graph.draft.constant(((value >> Math.min(bit, 31)) & 1) === 1));
  }
}
