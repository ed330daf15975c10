/** One case's history, with an entry for each point, oldest first. */
export interface CaseSeries {
  /** NaN where the case failed or was not run. */
  readonly values: ArrayLike<number>;
  /** Values compare only under equal keys. For run time, the machine belongs in the key. */
  readonly keys: ArrayLike<string | number | undefined>;
}

export interface ChainedIndex {
  /** In the metric's unit; NaN at a point where no case has a value. */
  readonly values: Float64Array;
  /** The points that share no case and key with earlier ones, so that a line must not be drawn up to them. */
  readonly breaks: number[];
}

/** Sums over the cases, for each point. */
interface Links {
  readonly logChange: Float64Array;
  readonly linked: Int32Array;
  readonly logLevel: Float64Array;
  readonly counted: Int32Array;
  readonly measured: Uint8Array;
}

/**
 * A geometric mean over time that only a change within a case can move. Each point is linked to the one before by
 * the mean ratio of the cases that both have, so a case that joins or leaves makes no step. A case that is missing
 * for a while holds its last value, so a regression cannot hide behind a failure. Each unbroken stretch is scaled
 * to end at the plain geometric mean of its last point. Zeros are left out, as in `meanRatio`.
 */
export function chainedIndex(cases: readonly CaseSeries[], pointCount: number): ChainedIndex {
  const links: Links = {
    logChange: new Float64Array(pointCount),
    linked: new Int32Array(pointCount),
    logLevel: new Float64Array(pointCount),
    counted: new Int32Array(pointCount),
    measured: new Uint8Array(pointCount),
  };
  for (const series of cases) addLinks(links, series);

  const values = new Float64Array(pointCount).fill(Number.NaN);
  const starts: number[] = [];
  let level = Number.NaN;
  for (let point = pointCount - 1; point >= 0; point--) {
    if (!links.measured[point]) continue;
    if (Number.isNaN(level)) level = links.logLevel[point] / links.counted[point];
    values[point] = Math.exp(level);
    if (links.linked[point] > 0) level -= links.logChange[point] / links.linked[point];
    else {
      starts.push(point);
      level = Number.NaN;
    }
  }
  return { values, breaks: starts.reverse().slice(1) };
}

function addLinks(links: Links, { values, keys }: CaseSeries): void {
  let last = -1;
  for (let point = 0; point < links.linked.length; point++) {
    if (!(values[point] > 0)) continue;
    links.measured[point] = 1;
    links.logLevel[point] += Math.log(values[point]);
    links.counted[point]++;
    if (last >= 0 && keys[last] === keys[point]) {
      links.logChange[point] += Math.log(values[point] / values[last]);
      for (let held = last + 1; held <= point; held++) links.linked[held]++;
    }
    last = point;
  }
}
