/** The edges out of node i lead to `others[starts[i]]` up to `others[starts[i + 1] − 1]`. */
export interface Digraph {
  readonly starts: Int32Array;
  readonly others: Int32Array;
}

/** Component c is `nodes[starts[c]]` up to `nodes[starts[c + 1] − 1]`. */
export interface Components {
  readonly nodes: Int32Array;
  readonly starts: readonly number[];
}

const ASSIGNED = 0x7fffffff;

/**
 * The strongly connected components, each after all that it leads to (Tarjan, 1972). Within one, the nodes stand in the
 * order in which the search finished them, so only the edges that close a loop lead to a later node.
 */
export function componentsOf({ starts, others }: Digraph): Components {
  const count = starts.length - 1;
  const found = new Int32Array(count);
  const lowest = new Int32Array(count);
  const nextEdges = starts.slice(0, count);
  const waitingBefore = new Int32Array(count);
  const nodes = new Int32Array(count);
  const componentStarts = [0];
  const path: number[] = [];
  const waiting: number[] = [];
  let [clock, placed] = [0, 0];
  const enter = (node: number): void => {
    found[node] = lowest[node] = ++clock;
    waitingBefore[node] = waiting.length;
    path.push(node);
  };
  for (let root = 0; root < count; root++) {
    if (found[root] === 0) enter(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (nextEdges[node] < starts[node + 1]) {
        const other = others[nextEdges[node]];
        if (found[other] === 0) enter(other);
        else {
          lowest[node] = Math.min(lowest[node], lowest[other]);
          nextEdges[node]++;
        }
        continue;
      }
      waiting.push(path.pop() as number);
      if (lowest[node] < found[node]) continue;
      for (let at = waitingBefore[node]; at < waiting.length; at++) {
        nodes[placed++] = waiting[at];
        lowest[waiting[at]] = ASSIGNED;
      }
      waiting.length = waitingBefore[node];
      componentStarts.push(placed);
    }
  }
  return { nodes, starts: componentStarts };
}

/** The same edges the other way round; they lead to `count` nodes. `origins` tells which edge each one was. */
export function reversed(
  { starts, others }: Digraph,
  count = starts.length - 1,
): Digraph & { readonly origins: Int32Array } {
  const newStarts = new Int32Array(count + 1);
  for (let edge = 0; edge < others.length; edge++) newStarts[others[edge] + 1]++;
  for (let node = 0; node < count; node++) newStarts[node + 1] += newStarts[node];
  const next = newStarts.slice();
  const newOthers = new Int32Array(others.length);
  const origins = new Int32Array(others.length);
  for (let node = 0; node + 1 < starts.length; node++) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
      origins[next[others[edge]]] = edge;
      newOthers[next[others[edge]]++] = node;
    }
  }
  return { starts: newStarts, others: newOthers, origins };
}
