import type { Drawing } from '../../../../harness/records/drawing.ts';
import { countOf, formatNumber } from '../../../../harness/records/format.ts';
import type { CaseDetails } from '../../../site/packed-details.ts';
import { chunkName } from '../../../site/site-data.ts';
import { loadChunk } from '../../data/chunks.ts';
import type { Screen } from '../../screen.ts';
import { tabs } from '../picker.ts';
import { shortType } from './labels.ts';
import { type Layer, shapesOf } from './shapes.ts';
import { startViewer } from './viewer.ts';

const LAYERS: Readonly<Record<Layer, string>> = { cells: 'Cells', wires: 'Wires', congestion: 'Congestion' };

/** The context of the `layouts` partial: the head's layout, after the base's if that differs. */
export async function layouts(screen: Screen, sides: readonly CaseDetails[]): Promise<object> {
  const numbers = [...new Set(sides.map(({ drawing }) => drawing))];
  const drawings = await Promise.all(
    numbers.map((number) => (number === undefined ? undefined : loadChunk<Drawing>(chunkName.drawing(number)))),
  );
  const layer = tabs(screen, 'layer', LAYERS);
  const words =
    drawings.length > 1
      ? [
          ['layout', 'before'],
          ['layout', 'after'],
        ]
      : [['layout']];
  return {
    tabs: layer.tabs,
    panels: drawings.map((drawing, side) => {
      if (!drawing) return {};
      const id = words[side].join('-');
      screen.attach(id, (panel, leaving) => startViewer(panel, { drawing, layer: layer.value, leaving }));
      return { id, title: ['Layout', ...words[side].slice(1)].join(' '), ...panelOf(drawing, layer.value) };
    }),
  };
}

function panelOf(drawing: Drawing, layer: Layer): object {
  const { width, height, unitUm, cellCount, utilisation, overflowUm, path, skippedSteps } = drawing;
  const delaysNs = path.map(({ arrivalNs }, step) => (step === 0 ? 0 : arrivalNs - path[step - 1].arrivalNs));
  const longestNs = Math.max(1e-9, ...delaysNs);
  const summary = [
    `${formatNumber(width * unitUm)} × ${formatNumber(height * unitUm)} µm`,
    countOf(cellCount, 'cell'),
    `${Math.round(100 * utilisation)}% of the core filled`,
    overflowUm > 0 && `${formatNumber(overflowUm)} µm of wire without a track`,
  ];
  return {
    ...shapesOf(drawing, layer),
    summary: summary.filter(Boolean).join(' · '),
    remark:
      (layer === 'wires' && !drawing.wires && 'Of so large a design only the critical path’s wires are kept.') ||
      (layer === 'cells' && !drawing.cells && 'Of so large a design only the cells’ density is kept.'),
    skippedSteps,
    steps: path.map(({ net, cell, arrivalNs }, step) => ({
      net,
      type: cell ? shortType(cell.type) : '(input)',
      arrival: arrivalNs.toFixed(3),
      bar: Math.round((100 * Math.max(0, delaysNs[step])) / longestNs),
    })),
  };
}
