import type { Figures, PathStep } from '../../../engine/design/figures.ts';
import { formatFigure, formatTable } from './table.ts';

/** Of a long path, a terminal shows this many steps at each end; `--json` has them all. */
const END_STEPS = 100;
const MAX_MODULES = 20;

export function formatFigures(figures: Figures): string {
  const parts = (['switching', 'internal', 'leakage'] as const).map(
    (part) => `${part} ${formatFigure(figures[`${part}Uw`])}`,
  );
  const groups = Object.entries({ ...figures.groupsUw }).filter(([, powerUw]) => powerUw > 0);
  return [
    `cells     ${figures.cells}`,
    `area      ${formatFigure(figures.area)}`,
    `delay     ${formatFigure(figures.delayNs)} ns`,
    ...(figures.slackNs === undefined ? [] : [`slack     ${formatFigure(figures.slackNs)} ns`]),
    ...(figures.holdSlackNs === undefined ? [] : [`hold      ${formatFigure(figures.holdSlackNs)} ns of slack`]),
    `power     ${formatFigure(figures.powerUw)} µW (${parts.join(', ')})`,
    ...(groups.length > 1 ? [`          ${groups.map(([name, uw]) => `${name} ${formatFigure(uw)}`).join(', ')}`] : []),
    ...(figures.glitchUw === undefined ? [] : [`glitches  ${formatFigure(figures.glitchUw)} µW more`]),
    ...(figures.wireLengthUm === undefined ? [] : [`wires     ${formatFigure(figures.wireLengthUm)} µm`]),
  ].join('\n');
}

/** The instances that use the most power, each with those in it; undefined for a design of one module. */
export function formatModules({ modules = [], powerUw }: Figures): string | undefined {
  if (modules.length < 2) return undefined;
  const totals = new Map<string, { area: number; powerUw: number }>();
  for (const own of modules) {
    for (let path = own.path; path !== ''; path = path.slice(0, Math.max(0, path.lastIndexOf('/')))) {
      const total = totals.get(path) ?? { area: 0, powerUw: 0 };
      totals.set(path, { area: total.area + own.area, powerUw: total.powerUw + own.powerUw });
    }
  }
  const shown = [...totals].sort(([, a], [, b]) => b.powerUw - a.powerUw).slice(0, MAX_MODULES);
  const rows = shown
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([path, total]) => {
      const percent = powerUw > 0 ? (100 * total.powerUw) / powerUw : 0;
      return [path, formatFigure(total.area), formatFigure(total.powerUw), percent.toFixed(1)];
    });
  if (totals.size > shown.length) rows.push([`… ${totals.size - shown.length} more`]);
  return formatTable(['instance', 'area', 'power µW', '% of power'], rows);
}

export function formatCriticalPath({ criticalPath }: Figures): string {
  const hidden = criticalPath.length - 2 * END_STEPS;
  return formatTable(
    ['critical path', { title: 'cell', align: 'left' }, 'edge', 'arrival ns', 'slew ns', 'load fF'],
    hidden > 1
      ? [...rowsOf(criticalPath.slice(0, END_STEPS)), [`… ${hidden} more`], ...rowsOf(criticalPath.slice(-END_STEPS))]
      : rowsOf(criticalPath),
  );
}

function rowsOf(steps: readonly PathStep[]): string[][] {
  return steps.map(({ net, cell = '(input)', edge, arrivalNs, slewNs, loadFf }) => {
    return [net, cell, edge, arrivalNs.toFixed(4), slewNs.toFixed(4), loadFf.toFixed(2)];
  });
}
