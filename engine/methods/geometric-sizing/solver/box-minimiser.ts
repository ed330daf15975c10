/** A smooth convex function on a box. */
export interface BoxFunction {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  valueAt(point: Float64Array): number;
  /** The gradient, and a positive estimate of the Hessian's diagonal, at the point of the last `valueAt`. */
  differentiate(gradient: Float64Array, curvature: Float64Array): void;
}

const REMEMBERED_STEPS = 10;
/** A caller that moves the function between calls needs the point to follow, however little is promised. */
const MIN_STEPS = 3;
const MAX_MOVE = 1;
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 25;

interface Step {
  readonly move: Float64Array;
  readonly gradientChange: Float64Array;
  /** Scratch for the two-loop recursion. */
  inverseProduct: number;
  projection: number;
}

/** Projected L-BFGS, preconditioned by the function's own diagonal. Time and memory are linear in the variables. */
export class BoxMinimiser {
  readonly point: Float64Array;
  readonly gradient: Float64Array;
  value = 0;

  private readonly target: BoxFunction;
  private readonly curvature: Float64Array;
  private readonly direction: Float64Array;
  private readonly origin: Float64Array;
  /** The coordinates that no bound holds. */
  private readonly free: Int32Array;
  private freeCount = 0;
  private readonly steps: Step[] = [];

  constructor(target: BoxFunction, start: Float64Array) {
    this.target = target;
    this.point = start.slice();
    this.gradient = new Float64Array(start.length);
    this.curvature = new Float64Array(start.length);
    this.direction = new Float64Array(start.length);
    this.origin = new Float64Array(start.length);
    this.free = new Int32Array(start.length);
  }

  /**
   * Descends until the diagonal model promises less than `tolerance`, and returns what it still promises.
   * The function may have changed a little since the last call; it is left evaluated at `point`.
   */
  descend(tolerance: number, maxSteps: number): number {
    this.value = this.target.valueAt(this.point);
    this.target.differentiate(this.gradient, this.curvature);
    for (let step = 0; ; step++) {
      const promised = this.findFree();
      if (promised === 0 || (promised <= tolerance && step >= MIN_STEPS) || step === maxSteps) return promised;
      this.chooseDirection();
      if (this.searchLine()) this.remember();
      else if (this.steps.length > 0) this.steps.length = 0;
      else return promised;
    }
  }

  /** What no point of the box can go below: the least of the tangent plane. */
  lowerBound(): number {
    const { lower, upper } = this.target;
    return this.gradient.reduce(
      (bound, slope, k) => bound + slope * ((slope > 0 ? lower[k] : upper[k]) - this.point[k]),
      this.value,
    );
  }

  private findFree(): number {
    const { point, gradient, curvature } = this;
    const { lower, upper } = this.target;
    let promised = 0;
    this.freeCount = 0;
    for (let k = 0; k < point.length; k++) {
      const room = gradient[k] > 0 ? point[k] - lower[k] : upper[k] - point[k];
      if (room <= 0) continue;
      this.free[this.freeCount++] = k;
      const slope = Math.abs(gradient[k]);
      promised += slope * Math.min(room, slope / curvature[k]);
    }
    return promised;
  }

  private chooseDirection(): void {
    const { direction, gradient, curvature, free, freeCount, steps } = this;
    direction.fill(0);
    for (let k = 0; k < freeCount; k++) direction[free[k]] = -gradient[free[k]];
    let scale = 0;
    for (let age = steps.length - 1; age >= 0; age--) {
      const step = steps[age];
      const product = this.dot(step.move, step.gradientChange);
      const spread = this.scaledSquare(step.gradientChange);
      step.inverseProduct = product > 1e-7 * spread && spread > 0 ? 1 / product : 0;
      if (scale === 0 && step.inverseProduct > 0) scale = product / spread;
      step.projection = step.inverseProduct * this.dot(step.move, direction);
      this.addToDirection(-step.projection, step.gradientChange);
    }
    for (let k = 0; k < freeCount; k++) direction[free[k]] *= (scale || 1) / curvature[free[k]];
    for (const step of steps) {
      this.addToDirection(step.projection - step.inverseProduct * this.dot(step.gradientChange, direction), step.move);
    }
  }

  private searchLine(): boolean {
    const { point, origin, direction, gradient } = this;
    const { lower, upper } = this.target;
    origin.set(point);
    let length = 1;
    for (let attempt = 0; attempt < MAX_BACKTRACKS; attempt++) {
      let expected = 0;
      for (let k = 0; k < point.length; k++) {
        const move = Math.max(-MAX_MOVE, Math.min(MAX_MOVE, length * direction[k]));
        point[k] = Math.max(lower[k], Math.min(upper[k], origin[k] + move));
        expected += gradient[k] * (point[k] - origin[k]);
      }
      if (expected >= 0) {
        length /= 4;
        continue;
      }
      const value = this.target.valueAt(point);
      if (value <= this.value + SUFFICIENT_DECREASE * expected) {
        this.value = value;
        return true;
      }
      length *= Math.max(0.1, expected / (2 * (expected + this.value - value)) || 0);
    }
    point.set(origin);
    this.target.valueAt(point);
    return false;
  }

  private remember(): void {
    const { point, origin, gradient, steps } = this;
    const step = (steps.length === REMEMBERED_STEPS && steps.shift()) || {
      move: new Float64Array(point.length),
      gradientChange: new Float64Array(point.length),
      inverseProduct: 0,
      projection: 0,
    };
    step.gradientChange.set(gradient);
    this.target.differentiate(gradient, this.curvature);
    for (let k = 0; k < point.length; k++) {
      step.move[k] = point[k] - origin[k];
      step.gradientChange[k] = gradient[k] - step.gradientChange[k];
    }
    steps.push(step);
  }

  private dot(left: Float64Array, right: Float64Array): number {
    const { free, freeCount } = this;
    let total = 0;
    for (let k = 0; k < freeCount; k++) total += left[free[k]] * right[free[k]];
    return total;
  }

  private scaledSquare(vector: Float64Array): number {
    const { free, freeCount, curvature } = this;
    let total = 0;
    for (let k = 0; k < freeCount; k++) total += (vector[free[k]] * vector[free[k]]) / curvature[free[k]];
    return total;
  }

  private addToDirection(factor: number, vector: Float64Array): void {
    const { free, freeCount, direction } = this;
    for (let k = 0; k < freeCount; k++) direction[free[k]] += factor * vector[free[k]];
  }
}
