/**
 * Rectilinear Steiner trees by the edge-based heuristic of Borah, Owens and Irwin: from a spanning tree, join a point
 * to the nearest place on an edge, and drop the longest edge of the loop that this closes. Unlike them, we look only at
 * the edges near each point in the tree, which makes a pass linear.
 */
import { distance, type Points, spanningTree } from './spanning-tree.ts';

/** The given points keep their numbers, and the branch points follow them. */
export interface SteinerTree extends Points {
  /** Node 0 is the root; its parent is −1. */
  readonly parents: number[];
  /** The nodes of the tree, each after its parent. */
  readonly order: number[];
}

const PASSES = 3;
const EDGES_IN_REACH = 40;

/** The points must be distinct. */
export function steinerTree(points: Points): SteinerTree {
  const { xs, ys } = points;
  if (xs.length === 2) return { xs, ys, parents: [-1, 0], order: [0, 1] };
  const builder = new TreeBuilder(points);
  for (let pass = 0; pass < PASSES && builder.improve(); pass++);
  return builder.rooted();
}

export function lengthOfTree(tree: SteinerTree): number {
  let length = 0;
  for (const node of tree.order) if (node > 0) length += distance(tree, node, tree.parents[node]);
  return length;
}

function medianOf(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

/** The breadth-first search of `bestShortcut`: each step's node, the step before it, and the longest step so far. */
const stepNodes = new Int32Array(EDGES_IN_REACH + 1);
const stepsBefore = new Int32Array(EDGES_IN_REACH + 1);
const longestSteps = new Int32Array(EDGES_IN_REACH + 1);
const stepLengths = new Float64Array(EDGES_IN_REACH + 1);

class TreeBuilder implements Points {
  readonly xs: number[];
  readonly ys: number[];
  private readonly neighbours: number[][];
  private readonly givenCount: number;
  /** The step of the last search whose edge is the best to join. */
  private bestStep = 0;

  constructor(points: Points) {
    this.xs = points.xs.slice();
    this.ys = points.ys.slice();
    this.neighbours = spanningTree(points);
    this.givenCount = points.xs.length;
  }

  /** Takes the shortcuts in order of gain; false if there was none. */
  improve(): boolean {
    const gains = this.xs.map((_, node) => this.bestShortcut(node));
    const gainers = gains.map((_, node) => node).filter((node) => gains[node] > 0);
    for (const node of gainers.sort((a, b) => gains[b] - gains[a])) {
      if (this.bestShortcut(node) > 0) this.takeShortcut(node);
    }
    return gainers.length > 0;
  }

  rooted(): SteinerTree {
    const parents = this.xs.map(() => -1);
    const order = [0];
    for (const node of order) {
      for (const next of this.neighbours[node]) {
        if (next === parents[node]) continue;
        parents[next] = node;
        order.push(next);
      }
    }
    return { xs: this.xs, ys: this.ys, parents, order };
  }

  /** The most length that a new edge from `from` saves. */
  private bestShortcut(from: number): number {
    const { xs, ys, neighbours } = this;
    let bestGain = 0;
    let count = 1;
    stepNodes[0] = from;
    for (let step = 0; step < count; step++) {
      const near = stepNodes[step];
      const longest = longestSteps[step];
      for (const far of neighbours[near]) {
        if (far === stepNodes[stepsBefore[step]] || count > EDGES_IN_REACH) continue;
        stepNodes[count] = far;
        stepsBefore[count] = step;
        stepLengths[count] = distance(this, near, far);
        longestSteps[count] = stepLengths[count] > stepLengths[longest] ? count : longest;
        const gap =
          Math.abs(xs[from] - medianOf(xs[from], xs[near], xs[far])) +
          Math.abs(ys[from] - medianOf(ys[from], ys[near], ys[far]));
        if (stepLengths[longest] - gap > bestGain) {
          bestGain = stepLengths[longest] - gap;
          this.bestStep = count;
        }
        count++;
      }
    }
    return bestGain;
  }

  private takeShortcut(from: number): void {
    const { xs, ys, neighbours, bestStep } = this;
    const far = stepNodes[bestStep];
    const near = stepNodes[stepsBefore[bestStep]];
    const longest = longestSteps[stepsBefore[bestStep]];
    const dropped = [stepNodes[longest], stepNodes[stepsBefore[longest]]];
    const x = medianOf(xs[from], xs[near], xs[far]);
    const y = medianOf(ys[from], ys[near], ys[far]);
    const branch = [near, far, from].find((node) => xs[node] === x && ys[node] === y) ?? xs.length;
    if (branch === xs.length) {
      xs.push(x);
      ys.push(y);
      neighbours.push([]);
    }
    this.part(dropped[0], dropped[1]);
    this.part(near, far);
    for (const node of [from, near, far]) if (node !== branch) this.join(node, branch);
    for (const node of dropped) this.removeIfNeedless(node);
  }

  /** A branch point that no longer branches. */
  private removeIfNeedless(node: number): void {
    if (node < this.givenCount || this.neighbours[node].length !== 2) return;
    const [a, b] = this.neighbours[node];
    this.part(node, a);
    this.part(node, b);
    this.join(a, b);
  }

  private join(a: number, b: number): void {
    this.neighbours[a].push(b);
    this.neighbours[b].push(a);
  }

  private part(a: number, b: number): void {
    this.neighbours[a].splice(this.neighbours[a].indexOf(b), 1);
    this.neighbours[b].splice(this.neighbours[b].indexOf(a), 1);
  }
}
