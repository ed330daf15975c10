import { formatNumber } from '../../../harness/records/format.ts';
import { type CurveChart, chunkName } from '../../site/site-data.ts';
import { loadChunk } from '../data/chunks.ts';
import type { Page, Screen } from '../screen.ts';
import template from '../templates/curves.hbs';
import { offerCsv } from '../widgets/download.ts';
import { nameFilter } from '../widgets/picker.ts';
import { frameOf } from '../widgets/xy-plot.ts';

const QUANTITIES = { powerUw: ['Power', 'µW'], energyFj: ['Energy', 'fJ'], area: ['Area', 'µm²'] } as const;
/** The style sheet has this many pairs of a colour and a dash pattern. */
const LINE_STYLES = 7;

export async function curvesPage(screen: Screen): Promise<Page> {
  const filter = nameFilter(screen);
  const charts = (await loadChunk<CurveChart[]>(chunkName.curves)).filter(({ circuit }) => filter.matches(circuit));
  const plots = charts.map((chart, position) => plotOf(screen, chart, `curves-${position}`));
  return { title: 'Trade-offs', html: template({ filter: filter.text, plots }) };
}

function plotOf(screen: Screen, { circuit, library, quantity, curves }: CurveChart, id: string): object {
  const [label, unit] = QUANTITIES[quantity];
  const all = curves.flatMap(({ points }) => points);
  const frame = frameOf(
    screen.width,
    { title: 'Delay (ns)', scale: 'auto', values: all.map(({ delayNs }) => delayNs) },
    { title: `${label} (${unit})`, scale: 'auto', values: all.map(({ value }) => value) },
  );
  offerCsv(screen, id, () => [
    ['Circuit', 'Library', 'Curve', 'Commit', 'Delay (ns)', `${label} (${unit})`],
    ...curves.flatMap((curve) =>
      curve.points.map(({ delayNs, value }) => [circuit, library, curve.label, curve.commit, delayNs, value]),
    ),
  ]);
  const lines = curves.map((curve, position) => {
    const dots = curve.points
      .toSorted((a, b) => a.delayNs - b.delayNs)
      .map(({ delayNs, value }) => ({
        x: frame.x.place(delayNs),
        y: frame.y.place(value),
        text: `${curve.label}: ${formatNumber(value)} ${unit} at ${formatNumber(delayNs)} ns`,
      }));
    return {
      label: curve.label,
      commit: curve.commit?.slice(0, 7),
      style: position % LINE_STYLES,
      dots,
      course: dots.map(({ x, y }) => `${x},${y}`).join(' '),
    };
  });
  return { id, title: circuit, hint: `${label} against delay; library ${library}`, frame, lines };
}
