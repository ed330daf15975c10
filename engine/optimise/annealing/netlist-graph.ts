import { boundaryOf } from '../../analysis/timing/boundary.ts';
import type { Conditions } from '../../design/conditions.ts';
import type { Expression, LibraryCell } from '../../design/library-cell.ts';
import { constantOf } from '../../design/master.ts';
import { type Model, NONE } from '../../design/model.ts';
import { topologicalOrder } from '../../design/order.ts';
import { bound, ONE, ZERO } from '../../design/primitives.ts';
import { evaluate } from '../../library/expression.ts';
import { GateGraph, ORIGIN, PINS, ZERO_NODE } from './gate-graph.ts';
import { type GateType, LOGIC } from './gate-type.ts';
import type { GateTypes } from './gate-types.ts';

interface RegisterNodes {
  readonly name: string | undefined;
  readonly output: number;
  readonly source: number;
  readonly endpoints: number[];
}

/** A netlist as the mapper makes it, turned into a `GateGraph` and back. */
export class NetlistGraph {
  readonly graph: GateGraph;
  readonly inputs: Int32Array;
  private readonly netlist: Model;
  private readonly outputs: number[];
  private readonly registers: RegisterNodes[] = [];

  constructor(netlist: Model, types: GateTypes, conditions: Conditions) {
    const boundary = boundaryOf(netlist, conditions);
    const { inputNames, outputNames } = netlist.entity;
    const storageCells = netlist.cells().filter((cell) => netlist.libraryCell(cell)?.storage);
    const nodeCount = netlist.cellCount + inputNames.length + outputNames.length + PINS * storageCells.length;
    // Room to grow: a small netlist may multiply on the way to speed, and a large one is annealed too briefly to.
    const graph = new GateGraph(256 + nodeCount + Math.min(3 * nodeCount, 10_000 + (nodeCount >> 1)));
    this.graph = graph;
    this.netlist = netlist;
    const add = (type: GateType, fanins: ArrayLike<number>): number => {
      const node = graph.allocate();
      graph.attach(node, type, fanins);
      return node;
    };
    for (const constant of types.constants) add(constant, []);
    const nodes = new Int32Array(netlist.netCount);
    for (const net of netlist.inputs) nodes[net] = add(types.input(boundary.inputs[net]), [ORIGIN]);
    for (const cell of storageCells) {
      const master = netlist.libraryCell(cell) as LibraryCell;
      const output = master.outputs.findIndex((_, k) => netlist.outputNet(cell, k) !== NONE);
      const net = netlist.outputNet(cell, output);
      nodes[net] = add(types.registerOutput(master, output, boundary.register(cell)), [ORIGIN]);
      this.registers.push({ name: netlist.netName(net), output, source: nodes[net], endpoints: [] });
    }
    for (const cell of topologicalOrder(netlist)) {
      const master = netlist.libraryCell(cell);
      if (master?.storage) continue;
      const fanins = netlist.netsOf(cell).map((net) => nodes[net]);
      nodes[netlist.outputNet(cell)] = master
        ? add(types.gate(master), fanins)
        : ZERO_NODE + Number(constantOf(netlist.master(cell)));
    }
    this.outputs = boundary.outputs.map((output, bit) => add(types.output(output), [nodes[netlist.outputs[bit]]]));
    for (const [k, cell] of storageCells.entries()) {
      const master = netlist.libraryCell(cell) as LibraryCell;
      for (const input of master.inputs.keys()) {
        this.registers[k].endpoints.push(
          add(types.registerInput(master, input, boundary.register(cell)), [nodes[netlist.inputNet(cell, input)]]),
        );
      }
    }
    this.inputs = nodes.slice(0, inputNames.length);
  }

  /** For each register, twice the node of its output, plus 1 if that negates its state. */
  get stateLiterals(): number[] {
    return this.registers.map(({ source, output }) => {
      const { inputs, outputs } = this.graph.type(source).cell as LibraryCell;
      return 2 * source + (evaluate(outputs[output].logic as Expression, [...inputs.map(() => 0), 0]) & 1);
    });
  }

  toNetlist(): Model {
    const { graph } = this;
    const netlist = this.netlist.entity.addModel('netlist');
    const nets = new Int32Array(graph.extent).fill(NONE);
    for (const net of netlist.inputs) nets[this.inputs[net]] = net;
    for (const { source, name } of this.registers) nets[source] = netlist.addNet(name);
    const faninNet = (node: number, pin: number): number => {
      const fanin = graph.fanins[PINS * node + pin];
      if (nets[fanin] === NONE) nets[fanin] = netlist.addGate(fanin === ZERO_NODE ? ZERO : ONE, []);
      return nets[fanin];
    };
    for (const node of graph.order()) {
      const { kind, cell } = graph.type(node);
      if (kind >= LOGIC && cell)
        nets[node] = netlist.addGate(
          bound(cell),
          cell.inputs.map((_, pin) => faninNet(node, pin)),
        );
    }
    for (const [bit, node] of this.outputs.entries()) netlist.setOutput(bit, faninNet(node, 0));
    for (const { source, output, endpoints } of this.registers) {
      const cell = graph.type(source).cell as LibraryCell;
      const outputNets = cell.outputs.map((_, k) => (k === output ? nets[source] : NONE));
      netlist.addCell(bound(cell), [...endpoints.map((node) => faninNet(node, 0)), ...outputNets]);
    }
    return netlist;
  }
}
