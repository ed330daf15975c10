import { NONE } from '../../design/model.ts';
import type { Tap, Wire } from '../../design/wire.ts';
import type { Source } from '../../reading/source.ts';
import { DisjointSets } from '../../support/disjoint-sets.ts';
import { addTo } from '../../support/multimap.ts';
import type { Resistor, StatedNet } from './parse.ts';

/** The nodes of a stated net at which the netlist's driver and sinks lie. */
export interface Terminals {
  readonly driver: string | undefined;
  readonly sinks: readonly (Omit<Tap, 'node'> & { readonly node: string })[];
}

/** The stated network as a tree from its driver. Coupling capacitors are grounded, and loops cut at their largest resistor. */
export function treeOf(net: StatedNet, { driver = '', sinks }: Terminals, source: Source): Wire {
  const neighbours = spanningForest(net, source);
  const nodes = new Map([[driver, 0]]);
  const parents = [NONE];
  const resistancesKohm = [0];
  for (const [name, node] of nodes) {
    for (const { from, to, kohm } of neighbours.get(name) ?? []) {
      const other = from === name ? to : from;
      if (nodes.has(other)) continue;
      nodes.set(other, parents.length);
      parents.push(node);
      resistancesKohm.push(kohm);
    }
  }
  if (
    neighbours.size > 0 &&
    ([...neighbours.keys()].some((name) => !nodes.has(name)) || sinks.some(({ node }) => !nodes.has(node)))
  ) {
    source.note(
      'a part of this net, and maybe of others, has no path to its driver, and counts as lying at the driver',
      net.line,
    );
  }
  const capacitancesFf = new Float64Array(parents.length);
  if (net.capacitors.length === 0) capacitancesFf[0] = net.totalFf;
  for (const {
    nodes: [first, second],
    ff,
  } of net.capacitors) {
    capacitancesFf[nodes.get(first) ?? nodes.get(second) ?? 0] += ff;
  }
  return {
    parents: Int32Array.from(parents),
    resistancesKohm: Float64Array.from(resistancesKohm),
    capacitancesFf,
    taps: sinks.map((sink) => ({ ...sink, node: nodes.get(sink.node) ?? 0 })),
  };
}

/** Kruskal's algorithm. It gives the resistors that stay, by each of their nodes. */
function spanningForest({ resistors, line }: StatedNet, source: Source): Map<string, Resistor[]> {
  const numbers = new Map<string, number>();
  const numberOf = (name: string): number => numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  const joined = new DisjointSets(2 * resistors.length);
  const neighbours = new Map<string, Resistor[]>();
  for (const resistor of resistors.toSorted((a, b) => a.kohm - b.kohm)) {
    if (joined.join(numberOf(resistor.from), numberOf(resistor.to))) {
      for (const name of [resistor.from, resistor.to]) addTo(neighbours, name, resistor);
    } else if (resistor.from !== resistor.to) {
      source.note('this net, and maybe others, has a loop of resistors; the largest of each loop is left out', line);
    }
  }
  return neighbours;
}
