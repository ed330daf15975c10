import type { CellLibrary } from '../design/library-cell.ts';
import type { Model } from '../design/model.ts';
import { type Bound, bound, ONE, ZERO } from '../design/primitives.ts';
import { Catalog } from '../library/catalog.ts';
import { VARIABLE_LOW } from '../library/truth.ts';
import { type AndGraph, hashed, nodeOf, TRUE } from '../logic/aig.ts';
import { FIRST_INPUT, type GateNetwork, gateGraphOf, type TwoInputKind } from '../logic/gate-network.ts';
import type { LogicNetwork } from '../logic/network.ts';
import { NetlistFrame } from './netlist-frame.ts';

/** A gate of two inputs is an AND, but for these inversions. */
const INVERTS_INPUTS = 1;
const INVERTS_OUTPUT = 2;
const INVERSIONS: Record<TwoInputKind, number> = { and: 0, nor: INVERTS_INPUTS, nand: INVERTS_OUTPUT };

/** A network whose logic may hold equal nodes, which direct mapping keeps apart. */
export type UnhashedNetwork = Omit<LogicNetwork, 'aig'> & { readonly aig: AndGraph };

export interface DirectMapping {
  readonly netlist: Model;
  readonly graph: GateNetwork;
  /** The net of each signal of the graph, apart from constants that nothing reads. */
  readonly nets: readonly number[];
}

/**
 * Gives each node the library's smallest cell of its kind, with no buffers. By default every node is an AND, which is
 * Mehrotra's AIG2Net (6.2); with a NAND-NOR-inverter graph it is NNIG2Net (4.5.3). `gatesOf` gets the network's nodes
 * under their own numbers, with edges inverted where a flip-flop needs it.
 */
export function mapDirectly(
  network: UnhashedNetwork,
  library: CellLibrary,
  gatesOf: (logic: AndGraph) => GateNetwork = (logic) => gateGraphOf(logic, () => 'and'),
): DirectMapping {
  const catalog = Catalog.of(library);
  const merged = hashed(network.aig);
  const frame = new NetlistFrame({ ...network, aig: merged }, catalog);
  // The frame has one net for each of its literals, so outputs that hash alike take the logic of one of them.
  const needed = new Map(
    frame.rootOutputs.map((output, k) => {
      const root = frame.roots[k];
      return [root, network.aig.outputs[output] ^ ((root ^ merged.outputs[output]) & 1)];
    }),
  );
  for (const root of needed.keys())
    if (root <= TRUE || frame.freeLiterals[nodeOf(root) - 1] === root) needed.delete(root);
  const inFramePhase = (literal: number): number => literal ^ ((frame.freeLiterals[nodeOf(literal) - 1] ?? 0) & 1);
  const graph = gatesOf({
    inputCount: merged.inputCount,
    nodeCount: network.aig.nodeCount,
    fanin0: network.aig.fanin0.map(inFramePhase),
    fanin1: network.aig.fanin1.map(inFramePhase),
    outputs: [...needed.values()].map(inFramePhase),
  });

  const nets: number[] = [];
  const netlist = frame.build((model, literalNets) => {
    for (const [input, literal] of frame.freeLiterals.entries()) nets[FIRST_INPUT + input] = literalNets[literal];
    const netOf = (signal: number): number => (nets[signal] ??= model.addGate(signal === TRUE ? ONE : ZERO, []));
    const addGate = gateAdder(model, catalog);
    for (const [k, { kind, fanins }] of graph.gates.entries()) {
      nets[FIRST_INPUT + graph.inputCount + k] = addGate(kind, fanins.map(netOf));
    }
    for (const [k, root] of [...needed.keys()].entries()) literalNets[root] = netOf(graph.outputs[k]);
  });
  return { netlist, graph, nets };
}

/** A kind that the library lacks is made from another gate of two inputs, and inverters. */
function gateAdder(netlist: Model, catalog: Catalog): (kind: TwoInputKind | 'inverter', inputs: number[]) => number {
  const inverter = bound(catalog.inverter.cells[0]);
  const masters = [0, 1, 2, 3].map((inversions) => smallestGate(catalog, inversions));
  const inverses = new Map<number, number>();
  const inverseOf = (net: number): number => {
    const inverse = inverses.get(net) ?? netlist.addGate(inverter, [net]);
    inverses.set(net, inverse).set(inverse, net);
    return inverse;
  };
  return (kind, inputs) => {
    if (kind === 'inverter') return inverseOf(inputs[0]);
    for (const lacking of [0, INVERTS_OUTPUT, INVERTS_INPUTS, INVERTS_INPUTS | INVERTS_OUTPUT]) {
      const master = masters[INVERSIONS[kind] ^ lacking];
      if (!master) continue;
      const net = netlist.addGate(master, lacking & INVERTS_INPUTS ? inputs.map(inverseOf) : inputs);
      return lacking & INVERTS_OUTPUT ? inverseOf(net) : net;
    }
    return catalog.refuse('AND, NAND, OR or NOR of two inputs');
  };
}

function smallestGate({ families }: Catalog, inversions: number): Bound | undefined {
  const [a, b] = VARIABLE_LOW;
  const product = inversions & INVERTS_INPUTS ? ~a & ~b : a & b;
  const truth = inversions & INVERTS_OUTPUT ? ~product : product;
  const family = families.find((candidate) => candidate.inputCount === 2 && candidate.truth.low === truth);
  return family && bound(family.cells[0]);
}
