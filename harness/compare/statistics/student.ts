/** Student's t. Its tail is the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4, inverted by bisection. */
import { mean, sum } from '../../../engine/support/statistics.ts';

/** From here on, t is within 0.5% of the normal distribution at every risk in use. */
const MAX_FREEDOM = 1000;

const quantiles = new Map<string, number>();

/** The chance of a value over √freedom × tan(angle). */
function tail(angle: number, freedom: number): number {
  const isOdd = freedom % 2 === 1;
  let [term, series] = [isOdd ? Math.cos(angle) : 1, 0];
  for (let power = freedom % 2; power <= freedom - 2; power += 2) {
    series += term;
    term *= (Math.cos(angle) ** 2 * (power + 1)) / (power + 2);
  }
  const inside = isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * series) : Math.sin(angle) * series;
  return (1 - inside) / 2;
}

/** The value that t exceeds with the chance `risk`. A fraction of a degree of freedom is dropped. */
export function studentQuantile(risk: number, degrees: number): number {
  const freedom = Math.max(1, Math.min(MAX_FREEDOM, Math.floor(degrees + 1e-9)));
  const key = `${risk} ${freedom}`;
  const known = quantiles.get(key);
  if (known !== undefined) return known;
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (tail(middle, freedom) > risk) low = middle;
    else high = middle;
  }
  const quantile = Math.sqrt(freedom) * Math.tan(low);
  quantiles.set(key, quantile);
  return quantile;
}

/** The sum of the squared distances from the mean; exactly 0 for equal values. */
export function squaredSpread(values: readonly number[]): number {
  const centre = mean(values.map((value) => value - values[0]));
  return sum(values.map((value) => (value - values[0] - centre) ** 2));
}

/**
 * The 95% confidence interval of a ratio, from one ratio for each round of interleaved samples. Whatever slowed
 * both sides of a round cancels out.
 */
export function ratioInterval(rounds: readonly number[]): [number, number] {
  const logs = rounds.map(Math.log);
  const freedom = logs.length - 1;
  const margin = studentQuantile(0.025, freedom) * Math.sqrt(squaredSpread(logs) / freedom / logs.length);
  return [Math.exp(mean(logs) - margin), Math.exp(mean(logs) + margin)];
}
