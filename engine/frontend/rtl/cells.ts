import type { Trigger } from '../../design/library-cell.ts';
import type { WordOperator } from '../../design/word.ts';
import { range } from '../../support/arrays.ts';
import type { ModuleGraph, NetOperand } from './module-graph.ts';
import { digitsOf, numberOf, type RtlilCell } from './rtlil.ts';

const OPERATORS = new Map<string, WordOperator>([
  ...(['not', 'and', 'or', 'xor', 'xnor', 'eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const).map(sameName),
  ...(['neg', 'add', 'sub', 'mul', 'div', 'mod', 'pow', 'shl', 'shr', 'shift', 'mux'] as const).map(sameName),
  ['$reduce_and', 'all'],
  ['$reduce_or', 'any'],
  ['$reduce_bool', 'any'],
  ['$reduce_xor', 'parity'],
  ['$reduce_xnor', 'even'],
  ['$logic_not', 'none'],
  ['$logic_and', 'both'],
  ['$logic_or', 'either'],
  ['$eqx', 'same'],
  ['$nex', 'differs'],
  ['$sshl', 'shl'],
  ['$sshr', 'ashr'],
  ['$shiftx', 'part'],
  ['$pmux', 'case'],
  ['$bwmux', 'mux'],
]);
const REGISTERS = /^\$((dff|adff|aldff|dffsr)e?|dlatch)$/;
/** What only a simulator or a prover acts on. */
const CHECKS = /^\$(assert|assume|cover|live|fair|check|print)$/;

function sameName(operator: WordOperator): [string, WordOperator] {
  return [`$${operator}`, operator];
}

/** The pins and parameters of one of Yosys's own cells. */
export class CellView {
  readonly graph: ModuleGraph;
  readonly cell: RtlilCell;

  constructor(graph: ModuleGraph, cell: RtlilCell) {
    this.graph = graph;
    this.cell = cell;
  }

  nets(port: string): number[] {
    return this.graph.netsOf(this.cell.connections.get(`\\${port}`));
  }

  number(parameter: string): number {
    return numberOf(this.cell.parameters.get(parameter));
  }

  operand(port: string): NetOperand {
    return { nets: this.nets(port), signed: this.number(`${port}_SIGNED`) === 1 };
  }

  /** Nets that are 1 while the control acts. */
  active(port: string): number[] {
    const nets = this.nets(port);
    return this.number(`${port}_POLARITY`) === 1 ? nets : this.graph.addWord('not', [{ nets }], nets.length);
  }

  get edge(): Trigger {
    return this.number('CLK_POLARITY') === 1 ? 'rising' : 'falling';
  }
}

/** Adds what one of Yosys's own cells stands for. Memories are not among them. */
export function addYosysCell(view: CellView): void {
  const { graph, cell } = view;
  const operator = OPERATORS.get(cell.type);
  if (operator) {
    const ports = (operator === 'case' ? ['A', 'S', 'B'] : ['A', 'B', 'S']).filter((port) =>
      cell.connections.has(`\\${port}`),
    );
    graph.addWord(
      operator,
      ports.map((port) => view.operand(port)),
      view.nets('Y'),
    );
  } else if (cell.type === '$pos' || cell.type === '$buf') {
    const { nets, signed } = view.operand('A');
    const fill = (signed ? nets.at(-1) : undefined) ?? graph.netOfDigit('0');
    for (const [bit, target] of view.nets('Y').entries()) graph.assign(target, nets[bit] ?? fill);
  } else if (cell.type === '$bmux') graph.addWord('read', [view.operand('S'), view.operand('A')], view.nets('Y'));
  else if (cell.type === '$demux') addDemultiplexer(view);
  else if (cell.type === '$tribuf' || cell.type === '$_TBUF_') {
    const [data, enable] = [view.operand('A'), view.operand(cell.type === '$tribuf' ? 'EN' : 'E')];
    graph.addWord('mux', [{ nets: data.nets.map(() => graph.netOfDigit('z')) }, data, enable], view.nets('Y'));
  } else if (REGISTERS.test(cell.type)) addRegisters(view);
  else if (CHECKS.test(cell.type))
    graph.draft.source.note('assertions and printing tasks are left out', graph.location.line);
  else throw graph.error(`this has no hardware: Yosys makes a ${cell.type} cell of it`);
}

function addDemultiplexer(view: CellView): void {
  const { graph } = view;
  const [data, outputs] = [view.operand('A'), view.nets('Y')];
  const width = data.nets.length;
  const zeros = { nets: data.nets.map(() => graph.netOfDigit('0')) };
  const selects = graph.addWord('shl', [{ nets: [graph.netOfDigit('1')] }, view.operand('S')], outputs.length / width);
  for (const k of range(selects.length)) {
    graph.addWord('mux', [zeros, data, { nets: [selects[k]] }], outputs.slice(k * width, (k + 1) * width));
  }
}

function addRegisters(view: CellView): void {
  const { graph } = view;
  const isLatch = view.cell.type === '$dlatch';
  const trigger = isLatch ? (view.number('EN_POLARITY') === 1 ? 'high' : 'low') : view.edge;
  const held = [view.operand('Q'), view.operand('D')];
  const data = view.cell.type.endsWith('e')
    ? graph.addWord('mux', [...held, { nets: view.active('EN') }], held[0].nets.length)
    : held[1].nets;
  const [[clock], controls] = [view.nets(isLatch ? 'EN' : 'CLK'), controlsOf(view)];
  for (const [bit, state] of view.nets('Q').entries()) {
    const master = { kind: 'register', trigger, initial: graph.initialValueOf(state) } as const;
    const pins = [data[bit], clock, ...controls.map((nets) => nets[bit]), graph.driverOf(state)];
    graph.addCell(controls.length > 0 ? { ...master, asynchronous: true } : master, pins);
  }
}

/** Each bit's asynchronous clear and preset, if it has any. A load is a clear or a preset, by the value loaded. */
function controlsOf(view: CellView): number[][] {
  const { graph, cell } = view;
  const type = cell.type.replace(/e$/, '');
  if (type === '$dffsr') return [view.active('CLR'), view.active('SET')];
  if (type !== '$adff' && type !== '$aldff') return [];
  const [load] = view.active(type === '$adff' ? 'ARST' : 'ALOAD');
  const constant = cell.parameters.get('ARST_VALUE');
  const nets = constant === undefined ? view.nets('AD') : graph.netsOf([digitsOf(constant)]);
  const loading = (values: readonly number[]): number[] =>
    graph.addWord(
      'and',
      [
        { nets: [load], signed: true },
        { nets: values, signed: true },
      ],
      nets.length,
    );
  return [loading(graph.addWord('not', [{ nets }], nets.length)), loading(nets)];
}
