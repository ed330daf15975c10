import { type Model, NONE } from '../../design/model.ts';

/** The buffers that were added to a mapped netlist, so that they can outlive a new mapping of the gates around them. */
export class BufferTrees {
  private readonly netlist: Model;
  private readonly buffers = new Set<number>();
  /** Every later cell is a buffer. */
  private knownCells: number;

  /** The netlist has no buffers yet. */
  constructor(netlist: Model) {
    this.netlist = netlist;
    this.knownCells = netlist.cellCount;
  }

  /**
   * Runs an edit that knows only the unbuffered nets, and is given their wires, branches included. A gate that still
   * reads the same signal afterwards is back on its branch, and branches without sinks are gone.
   */
  around(wiresFf: Float64Array, edit: (wiresFf: Float64Array) => void): void {
    const { netlist, buffers } = this;
    for (let cell = this.knownCells; cell < netlist.cellCount; cell++) buffers.add(cell);
    const roots = new Int32Array(netlist.netCount).map((_, net) => this.rootOf(net));
    const joinedFf = new Float64Array(netlist.netCount);
    for (const [net, root] of roots.entries()) if (netlist.isDriven(net)) joinedFf[root] += wiresFf[net];
    const gates = netlist.cells().filter((cell) => !buffers.has(cell));
    const earlierInputs = gates.map((cell) => netlist.netsOf(cell).subarray(0, netlist.inputCount(cell)));
    edit(joinedFf);
    for (const [k, cell] of gates.entries()) {
      for (let input = 0; input < netlist.inputCount(cell); input++) {
        const branch = earlierInputs[k].find((net) => roots[net] === netlist.inputNet(cell, input));
        if (branch !== undefined) netlist.connect(netlist.inputPin(cell, input), branch);
      }
    }
    for (const buffer of buffers) this.prune(buffer);
    this.knownCells = netlist.cellCount;
  }

  private rootOf(net: number): number {
    let root = net;
    while (this.buffers.has(this.netlist.driverCell(root)))
      root = this.netlist.inputNet(this.netlist.driverCell(root), 0);
    return root;
  }

  private prune(leaf: number): void {
    const { netlist, buffers } = this;
    for (let cell = leaf; buffers.has(cell) && netlist.hasCell(cell); ) {
      const [source, driven] = netlist.netsOf(cell);
      if (netlist.firstSink(driven) !== NONE || netlist.outputPortCount(driven) > 0) return;
      netlist.removeCell(cell);
      cell = netlist.driverCell(source);
    }
  }
}
