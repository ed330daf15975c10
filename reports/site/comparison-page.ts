import type { Change, Verdict } from '../../harness/compare/verdict.ts';
import type { Metric, RunRecord } from '../../harness/records/run-record.ts';
import { headlineOf, outlineOf } from '../verdict/outline.ts';
import type { DrawingSource } from './drawing-chunks.ts';
import { renderShell } from './shell.ts';
import { SiteBuilder } from './site-builder.ts';
import { type Catalog, chunkName, type GivenVerdict, type Repository } from './site-data.ts';

export interface ComparisonPage {
  readonly base: RunRecord;
  readonly head: RunRecord;
  readonly verdict?: Verdict;
  readonly drawingOf?: DrawingSource;
  readonly repository?: Repository | null;
}

/** The dashboard's Compare page for two runs, as one HTML file that needs no other. */
export function comparisonPage({ base, head, verdict, drawingOf, repository = null }: ComparisonPage): string {
  const chunks: [string, unknown][] = [];
  const builder = new SiteBuilder((name, data) => chunks.push([name, data]), drawingOf, verdict?.subject === 'design');
  // The two may be one stored run, so the page gives each an id of its own.
  for (const [id, run] of Object.entries({ base, head }))
    builder.add({ ...run, id, results: run.results.filter(({ seed }) => seed === 1) });
  const comparison = { base: 'base', head: 'head', verdict: verdict ? givenOf(verdict) : null };
  const catalog: Catalog = { ...builder.finish(), repository, limits: {}, hasCurves: false, comparison };
  return renderShell({
    chunks: [...chunks, [chunkName.catalog, catalog]],
    runs: [base, head],
    verdict: comparison.verdict,
  });
}

/** The page says what the terminal says, and works out no ratio of its own. */
function givenOf(verdict: Verdict): GivenVerdict {
  const blocks = outlineOf(verdict);
  const lists = blocks.flatMap((block, at) => {
    const before = blocks[at - 1];
    if (block.kind === 'list') return before.kind === 'text' ? { title: before.text, items: block.items } : [];
    if (block.kind !== 'table' || block.titles[0] !== 'Metric') return [];
    const rows = block.rows.map(
      ([metric, flow, mean, , , doubt]) => `${metric} (${flow}): ${mean}${doubt && ` (${doubt})`}`,
    );
    return { title: 'Geometric means:', items: rows };
  });
  const ratiosOf = (changes: readonly (readonly [string, Change | undefined])[]): Record<Metric, number> =>
    Object.fromEntries(changes.map(([metric, change]) => [metric, change?.ratio ?? Number.NaN])) as Record<
      Metric,
      number
    >;
  const ratios = [...new Set(verdict.cases.map(({ flow }) => flow))].map((flow) => ({
    flow,
    means: ratiosOf(verdict.means.filter((mean) => mean.flow === flow).map((mean) => [mean.metric, mean])),
    cases: verdict.cases
      .filter((each) => each.flow === flow)
      .map(({ name, changes }) => [name, ratiosOf(Object.entries(changes))] as const),
  }));
  const tone = ({ passed: 'good', undecided: 'plain', failed: 'bad' } as const)[verdict.outcome];
  const firstFlow = verdict.findings.find(({ flow, accepted }) => flow && !accepted)?.flow;
  return { tone, headline: headlineOf(verdict), lists, firstFlow, ratios };
}
