import { mean, sum } from '../../engine/support/statistics.ts';

const STUDENT_95 = [12.706, 4.303, 3.182, 2.776, 2.571];

/** The two-sided 95% point of Student's t. Past the table, a series that is within 0.3% of it. */
function student95(freedom: number): number {
  return STUDENT_95[freedom - 1] ?? 1.96 + 2.4 / freedom + 3.2 / freedom ** 2;
}

function varianceOfMean(values: readonly number[]): number {
  const centre = mean(values);
  return sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1) / values.length;
}

/**
 * The 95% confidence interval of a ratio, from one ratio for each round of interleaved samples. Whatever slowed
 * both sides of a round cancels out.
 */
export function ratioInterval(rounds: readonly number[]): [number, number] {
  const logs = rounds.map(Math.log);
  const margin = student95(logs.length - 1) * Math.sqrt(varianceOfMean(logs));
  return [Math.exp(mean(logs) - margin), Math.exp(mean(logs) + margin)];
}

/** The factor by which the two sides' geometric means would differ by chance, 95 times in 100: one value a seed. */
export function seedScatter(base: readonly number[], head: readonly number[]): number {
  const variance = varianceOfMean(base.map(Math.log)) + varianceOfMean(head.map(Math.log));
  return Math.exp(student95(base.length + head.length - 2) * Math.sqrt(variance));
}
