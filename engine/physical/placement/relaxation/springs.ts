const SOLVER_STEPS = 15;

/** Nodes on a line, joined by springs to each other and to fixed points. */
export class Springs {
  private count = 0;
  private readonly ends: Int32Array;
  private readonly stiffnesses: Float64Array;
  /** By node: the stiffness of its springs to fixed points, their pull at 0, and the stiffness of all its springs. */
  private readonly held: Float64Array;
  private readonly pulls: Float64Array;
  private readonly totals: Float64Array;
  private readonly residuals: Float64Array;
  private readonly direction: Float64Array;
  private readonly forces: Float64Array;

  constructor(nodeCount: number, mostSprings: number) {
    const byNode = (): Float64Array => new Float64Array(nodeCount);
    this.ends = new Int32Array(2 * mostSprings);
    this.stiffnesses = new Float64Array(mostSprings);
    this.held = byNode();
    this.pulls = byNode();
    this.totals = byNode();
    this.residuals = byNode();
    this.direction = byNode();
    this.forces = byNode();
  }

  clear(): void {
    this.count = 0;
    this.held.fill(0);
    this.pulls.fill(0);
    this.totals.fill(0);
  }

  join(a: number, b: number, stiffness: number): void {
    this.ends[2 * this.count] = a;
    this.ends[2 * this.count + 1] = b;
    this.stiffnesses[this.count++] = stiffness;
    this.totals[a] += stiffness;
    this.totals[b] += stiffness;
  }

  /** Every node needs at least one. */
  anchor(node: number, position: number, stiffness: number): void {
    this.held[node] += stiffness;
    this.pulls[node] += stiffness * position;
    this.totals[node] += stiffness;
  }

  /** Moves `positions` towards rest, by a few steps of conjugate gradients with Jacobi's preconditioner. */
  settle(positions: Float64Array): void {
    const { residuals, direction, forces, totals, pulls } = this;
    const { length } = positions;
    this.forcesAt(positions);
    let error = 0;
    for (let node = 0; node < length; node++) {
      residuals[node] = pulls[node] - forces[node];
      direction[node] = residuals[node] / totals[node];
      error += residuals[node] * direction[node];
    }
    for (let step = 0; step < SOLVER_STEPS && error > 1e-12; step++) {
      this.forcesAt(direction);
      let curvature = 0;
      for (let node = 0; node < length; node++) curvature += direction[node] * forces[node];
      const stride = error / curvature;
      let nextError = 0;
      for (let node = 0; node < length; node++) {
        positions[node] += stride * direction[node];
        residuals[node] -= stride * forces[node];
        nextError += (residuals[node] * residuals[node]) / totals[node];
      }
      const kept = nextError / error;
      for (let node = 0; node < length; node++)
        direction[node] = residuals[node] / totals[node] + kept * direction[node];
      error = nextError;
    }
  }

  private forcesAt(positions: Float64Array): void {
    const { forces, held, ends, stiffnesses } = this;
    for (let node = 0; node < positions.length; node++) forces[node] = held[node] * positions[node];
    for (let spring = 0; spring < this.count; spring++) {
      const a = ends[2 * spring];
      const b = ends[2 * spring + 1];
      const force = stiffnesses[spring] * (positions[a] - positions[b]);
      forces[a] += force;
      forces[b] -= force;
    }
  }
}
