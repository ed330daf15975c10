import { Aig, translate } from './aig.ts';

/** ANDs numbered as in an `Aig`, which is one such graph. This kind may also hold equal nodes side by side. */
export interface AndGraph {
  readonly inputCount: number;
  readonly nodeCount: number;
  readonly fanin0: Int32Array;
  readonly fanin1: Int32Array;
  readonly outputs: readonly number[];
}

/** The same function, with equal nodes merged. */
export function hashed(graph: AndGraph): Aig {
  const aig = new Aig(graph.inputCount, graph.nodeCount);
  const images = new Int32Array(graph.nodeCount);
  images.set(aig.inputLiterals(), 1);
  for (let node = aig.firstAnd; node < graph.nodeCount; node++) {
    images[node] = aig.and(translate(images, graph.fanin0[node]), translate(images, graph.fanin1[node]));
  }
  for (const output of graph.outputs) aig.outputs.push(translate(images, output));
  return aig.compacted();
}

/** One graph with the outputs of all the given graphs, which share their inputs. */
export function joined(graphs: readonly Aig[]): Aig {
  const union = new Aig(
    graphs[0].inputCount,
    graphs.reduce((count, graph) => count + graph.andCount, 0),
  );
  for (const graph of graphs) for (const output of union.append(graph)) union.outputs.push(output);
  return union;
}
