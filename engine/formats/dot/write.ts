import { constantOf, holdsState, roleOf } from '../../design/master.ts';
import { type Master, type Model, NONE } from '../../design/model.ts';
import { WORD_OPERATORS } from '../../design/word.ts';

/** What the timer knows of the graph. */
export interface GraphTiming {
  arrivalNs(net: number): number;
  readonly criticalNets: ReadonlySet<number>;
}

interface Edge {
  readonly from: string;
  readonly to: string;
  readonly nets: Set<number>;
}

/** A flat model as a drawing for Graphviz: the cells that an output depends on are nodes, and buses are edges. */
export function writeDot(model: Model, timing?: GraphTiming): string {
  const { ports, inputNames, outputNames } = model.entity;
  const busNames = busNamesOf(model);
  const nodes = new Map<string, string>();
  const edges = new Map<string, Edge>();
  const cells = new Set<number>();
  const portNode = (bitName: string, direction: string): string => {
    const name = ports.some((port) => port.name === bitName) ? bitName : bitName.replace(/\[-?\d+\]$/, '');
    const node = quoted(`${direction} ${name}`);
    nodes.set(node, `label=${quoted(name)}, shape=plaintext`);
    return node;
  };
  const connect = (net: number, to: string): void => {
    const driver = net === NONE ? NONE : model.driverCell(net);
    if (driver === NONE ? net === NONE || !model.isInput(net) : constantOf(model.master(driver)) !== undefined) return;
    if (driver !== NONE) cells.add(driver);
    const from = driver === NONE ? portNode(inputNames[net], 'input') : nodeOf(model, driver, busNames);
    const edge = edges.get(`${from} ${to}`) ?? { from, to, nets: new Set() };
    edges.set(`${from} ${to}`, edge);
    edge.nets.add(net);
  };
  for (const [bit, net] of model.outputs.entries()) connect(net, portNode(outputNames[bit], 'output'));
  // A set's iterator also visits what is added on the way.
  for (const cell of cells) {
    const [node, master, line] = [nodeOf(model, cell, busNames), model.master(cell), model.cellLine(cell)];
    const label = quoted(line > 0 ? `${labelOf(master)}\nline ${line}` : labelOf(master));
    nodes.set(node, `label=${label}, shape=${holdsState(master) ? 'box' : 'ellipse'}`);
    for (let input = 0; input < model.inputCount(cell); input++) connect(model.inputNet(cell, input), node);
  }
  const lines = [
    ...[...nodes].map(([node, style]) => `${node} [${style}];`),
    ...[...edges.values()].map((edge) => `${edge.from} -> ${edge.to} [${styleOf(edge, busNames, timing)}];`),
  ];
  return `digraph ${quoted(model.entity.name)} {\n  rankdir=LR;\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}

/** The first variable that holds each net, and else the first port of an instance. */
function busNamesOf({ buses }: Model): Map<number, string> {
  const ordered = buses.toSorted((a, b) => Number(a.boundary !== undefined) - Number(b.boundary !== undefined));
  return new Map(ordered.toReversed().flatMap(({ name, nets }) => nets.map((net) => [net, name] as const)));
}

/** The registers of one variable are drawn as one. */
function nodeOf(model: Model, cell: number, busNames: ReadonlyMap<number, string>): string {
  const bus = model.master(cell).kind === 'register' ? busNames.get(model.outputNet(cell)) : undefined;
  return bus === undefined ? `c${cell}` : quoted(`register ${bus}`);
}

function labelOf(master: Master): string {
  if (master.kind === 'word') return WORD_OPERATORS[master.operator];
  if (master.kind === 'library') return master.cell.name;
  if (master.kind === 'model') return master.model.entity.name;
  if (master.kind === 'register') return master.trigger === 'high' || master.trigger === 'low' ? 'latch' : 'register';
  const plain = master.inputCount === 1 && master.kind !== 'cover' ? 'buffer' : master.kind;
  return roleOf(master) ?? (master.inverted ? `inverted ${plain}` : plain);
}

function styleOf({ nets }: Edge, busNames: ReadonlyMap<number, string>, timing: GraphTiming | undefined): string {
  const all = [...nets];
  const latestNs = all.reduce((most, net) => Math.max(most, timing?.arrivalNs(net) ?? -1), -1);
  const parts = [
    busNames.get(all[0]),
    nets.size > 1 && `${nets.size} bits`,
    latestNs >= 0 && `${latestNs.toFixed(3)} ns`,
  ];
  const isCritical = all.some((net) => timing?.criticalNets.has(net));
  return `label=${quoted(parts.filter(Boolean).join('\n'))}${isCritical ? ', color=red' : ''}`;
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
}
