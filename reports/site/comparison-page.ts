import type { RunRecord } from '../../harness/records/run-record.ts';
import type { DrawingSource } from './drawing-chunks.ts';
import { renderShell } from './shell.ts';
import { SiteBuilder } from './site-builder.ts';
import { type Catalog, chunkName, type GivenVerdict, type Repository } from './site-data.ts';

export interface ComparisonPage {
  readonly base: RunRecord;
  readonly head: RunRecord;
  readonly verdict?: GivenVerdict;
  readonly drawingOf?: DrawingSource;
  readonly repository?: Repository | null;
}

/** The dashboard's Compare page for two runs, as one HTML file that needs no other. */
export function comparisonPage({ base, head, verdict, drawingOf, repository = null }: ComparisonPage): string {
  const chunks: [string, unknown][] = [];
  const builder = new SiteBuilder((name, data) => chunks.push([name, data]), drawingOf);
  // The two may be one stored run, so the page gives each an id of its own.
  builder.add({ ...base, id: 'base' });
  builder.add({ ...head, id: 'head' });
  const comparison = { base: 'base', head: 'head', verdict: verdict ?? null };
  const catalog: Catalog = { ...builder.finish(), repository, limits: {}, hasCurves: false, comparison };
  return renderShell({ chunks: [...chunks, [chunkName.catalog, catalog]], runs: [base, head] });
}
