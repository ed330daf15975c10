import type { Catalog } from '../../site/site-data.ts';
import type { Page, Screen } from '../screen.ts';
import empty from '../templates/empty.hbs';
import { circuitPage } from './circuit.ts';
import { circuitsPage } from './circuits.ts';
import { comparePage } from './compare.ts';
import { curvesPage } from './curves.ts';
import { layoutsPage } from './layouts.ts';
import { overviewPage } from './overview.ts';
import { trendsPage } from './trends.ts';

export interface PageEntry {
  readonly name: string;
  /** Its link in the navigation. A page without one stands under the page before it. */
  readonly text?: string;
  readonly draw: (screen: Screen) => Promise<Page>;
}

const COMPARE: PageEntry = { name: 'compare', text: 'Compare', draw: comparePage };
const LAYOUTS: PageEntry = { name: 'layouts', text: 'Layouts', draw: layoutsPage };
const CURVES: PageEntry = { name: 'curves', text: 'Trade-offs', draw: curvesPage };
const EMPTY: PageEntry = {
  name: 'overview',
  text: 'Overview',
  draw: async () => ({ title: 'No runs yet', html: empty({}) }),
};
const HISTORY: readonly PageEntry[] = [
  { name: 'overview', text: 'Overview', draw: overviewPage },
  { name: 'trends', text: 'Trends', draw: trendsPage },
  { name: 'circuits', text: 'Circuits', draw: circuitsPage },
  { name: 'circuit', draw: circuitPage },
];

/** The pages that have something to show. The site opens on the first. */
export function pagesOf({ tracks, hasCurves }: Catalog): PageEntry[] {
  const pages = [
    ...(tracks.some(({ views }) => views.length > 0) ? HISTORY : []),
    ...(tracks.some(({ views, hasWires }) => views.length > 0 && hasWires) ? [LAYOUTS] : []),
    ...(tracks.length > 0 ? [COMPARE] : []),
    ...(hasCurves ? [CURVES] : []),
  ];
  return pages.length > 0 ? pages : [EMPTY];
}
