/** A floorplan whose structure is fixed, and whose geometry follows the cells' areas. */
export interface Floorplan {
  /** Makes new shape constraints from the areas, by cell, and optimises the floorplan for area. */
  fit(areasUm2: Float64Array): void;
  /** By net. */
  lengthsUm(): Float64Array;
}

/** Solves the size equations: from the wire lengths by net to the areas by cell. */
export type Resize = (lengthsUm: Float64Array) => Float64Array;

export interface SettleOptions {
  /** The iteration ends once the areas, in sum, change by less than this share. Default: 0.002. */
  readonly tolerance?: number;
  /** Default: 30. */
  readonly maxRounds?: number;
}

export interface Settled {
  /** What the last call of `resize` was given, and what it returned. */
  readonly lengthsUm: Float64Array;
  readonly areasUm2: Float64Array;
  readonly rounds: number;
  readonly hasConverged: boolean;
}

/**
 * Step 3 of the scenario in Otten's "Timing closure: the solution and its problems", section IV.A. Areas grow in step
 * with wire lengths, and lengths only with the root of the area, so each round at least halves the error.
 */
export function settle(
  floorplan: Floorplan,
  resize: Resize,
  { tolerance = 0.002, maxRounds = 30 }: SettleOptions = {},
): Settled {
  let earlier: Float64Array = new Float64Array(0);
  for (let rounds = 1; ; rounds++) {
    const lengthsUm = floorplan.lengthsUm();
    const areasUm2 = resize(lengthsUm);
    floorplan.fit(areasUm2);
    let [total, change] = [0, 0];
    for (const [cell, area] of areasUm2.entries()) {
      total += area;
      change += Math.abs(area - (earlier[cell] ?? 0));
    }
    const hasConverged = change <= tolerance * total;
    if (hasConverged || rounds >= maxRounds) return { lengthsUm, areasUm2, rounds, hasConverged };
    earlier = areasUm2.slice();
  }
}
