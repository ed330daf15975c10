import type { Figures, PathStep } from '../../../engine/design/figures.ts';
import { formatFigure, formatTable } from './table.ts';

/** Of a long path, a terminal shows this many steps at each end; `--json` has them all. */
const END_STEPS = 100;

export function formatFigures(figures: Figures): string {
  const parts = (['switching', 'internal', 'leakage'] as const).map(
    (part) => `${part} ${formatFigure(figures[`${part}Uw`])}`,
  );
  return [
    `cells     ${figures.cells}`,
    `area      ${formatFigure(figures.area)}`,
    `delay     ${formatFigure(figures.delayNs)} ns`,
    ...(figures.slackNs === undefined ? [] : [`slack     ${formatFigure(figures.slackNs)} ns`]),
    `power     ${formatFigure(figures.powerUw)} µW (${parts.join(', ')})`,
    ...(figures.glitchUw === undefined ? [] : [`glitches  ${formatFigure(figures.glitchUw)} µW more`]),
    ...(figures.wireLengthUm === undefined ? [] : [`wires     ${formatFigure(figures.wireLengthUm)} µm`]),
  ].join('\n');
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
