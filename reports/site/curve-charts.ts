import type { CurveRecord } from '../../harness/records/curve-record.ts';
import type { CurveChart } from './site-data.ts';

/** One chart for each circuit, library and quantity, with the newest curve of each label. */
export function curveCharts(records: readonly CurveRecord[]): CurveChart[] {
  const charts = new Map<string, CurveChart>();
  for (const record of records.toSorted((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt))) {
    const { circuit, library, quantity, commit, createdAt } = record;
    const identity = JSON.stringify([circuit, library, quantity]);
    const labels = new Set(record.curves.map(({ label }) => label));
    const kept = charts.get(identity)?.curves.filter(({ label }) => !labels.has(label)) ?? [];
    const curves = [...kept, ...record.curves.map((curve) => ({ ...curve, commit, createdAt }))];
    charts.set(identity, { circuit, library, quantity, curves });
  }
  return [...charts.values()].sort((a, b) => a.circuit.localeCompare(b.circuit, 'en', { numeric: true }));
}
