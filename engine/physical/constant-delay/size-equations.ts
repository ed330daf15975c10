import { type Divergence, type GainMatrix, solve, transposed } from './linear-system.ts';
import type { ScaledNetlist } from './scaled-netlist.ts';
import { withinRange } from './scaling.ts';

/**
 * Gives every gate the size that keeps its delay under the present wires: Otten's (2), with sizes held within their
 * range. If a loop through registers has too little gain, nothing changes, and the loop is returned.
 */
export function solveSizes(netlist: ScaledNetlist): Divergence | undefined {
  const { scalingOf, unitLoadsFf, fixedLoadsFf, wiresFf, sizes } = netlist;
  const imposedFf = fixedLoadsFf.map((fixedFf, net) => fixedFf + wiresFf[net]);
  const least = unitLoadsFf.map((unitFf, net) => unitFf * (scalingOf[net]?.minSize ?? 0));
  const most = unitLoadsFf.map((unitFf, net) => unitFf * (scalingOf[net]?.maxSize ?? 0));
  const solution = solve(transposed(inverseGainsOf(netlist)), imposedFf, { least, most });
  if (solution.state === 'diverges') return solution;
  netlist.loadsFf.set(solution.values);
  for (const net of netlist.order) {
    const scaling = scalingOf[net];
    if (scaling) sizes[net] = withinRange(scaling, solution.values[net] / unitLoadsFf[net]);
  }
  return undefined;
}

/**
 * By net, the area that 1 fF more costs the whole circuit: van Ginneken's (6), and Sulimma's (13) around registers.
 * A driver that cannot grow costs time instead, which `rigidWeights` states as area. Undefined if a loop is infeasible.
 */
export function netWeightsOf(netlist: ScaledNetlist, rigidWeights?: Float64Array): Float64Array | undefined {
  const { scalingOf, unitLoadsFf, sizes } = netlist;
  const matrix = inverseGainsOf(netlist);
  const ownWeights = unitLoadsFf.map((unitFf, net) => {
    const scaling = scalingOf[net];
    if (scaling && sizes[net] < scaling.maxSize) return scaling.areaPerSize / unitFf;
    matrix.gains.fill(0, matrix.starts[net], matrix.starts[net + 1]);
    return rigidWeights?.[net] ?? 0;
  });
  const solution = solve(matrix, ownWeights);
  return solution.state === 'solved' ? solution.values : undefined;
}

/** Row i: what 1 fF more on net i adds to each net that its driver reads. */
function inverseGainsOf({ pins: { starts, others, gains }, unitLoadsFf }: ScaledNetlist): GainMatrix {
  const inverseGains = new Float64Array(gains.length);
  for (let net = 0; net < unitLoadsFf.length; net++) {
    for (let pin = starts[net]; pin < starts[net + 1]; pin++) inverseGains[pin] = gains[pin] / unitLoadsFf[net];
  }
  return { starts, others, gains: inverseGains };
}
