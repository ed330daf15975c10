import { type Declarations, type MetricInfo, metricInfo } from '../../../harness/records/metrics.ts';
import type { Metric } from '../../../harness/records/run-record.ts';

let declared: Declarations = {};

/** Call it with the catalog's, before anything is shown. */
export function declareMetrics(declarations: Declarations): void {
  declared = declarations;
}

export function infoOf(metric: Metric): MetricInfo {
  return metricInfo(metric, declared);
}
