import type { Metric } from '../../../harness/records/run-record.ts';
import { ratioIn } from '../data/results.ts';
import type { CircuitRow } from './heat-map.ts';

const WIDTH = 64;
const HEIGHT = 18;

/** An SVG path. As in the charts, it stops at a failure and where figures cannot be compared. */
export function sparkline({ results }: CircuitRow, metric: Metric): string | undefined {
  const values = results.flatMap((result) => result?.values[metric] ?? []).filter(Number.isFinite);
  if (values.length < 2) return undefined;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const range = Math.max(most - least, most * (metric === 'time' ? 0.5 : 0.05)) || 1;
  let base: CircuitRow['results'][number];
  const moves = results.map((head, position) => {
    if (!head) return '';
    const isJoined = !Number.isNaN(ratioIn({ base, head }, metric));
    base = head;
    if (Number.isNaN(head.values[metric])) return '';
    const x = 1 + (position / (results.length - 1)) * (WIDTH - 2);
    const y = HEIGHT / 2 - ((head.values[metric] - (least + most) / 2) / range) * (HEIGHT - 4);
    return isJoined ? `L${x.toFixed(1)} ${y.toFixed(1)}` : `M${x.toFixed(1)} ${y.toFixed(1)}h0`;
  });
  return moves.join('');
}
