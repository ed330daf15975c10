import type { Drawing } from '../../../../harness/records/drawing.ts';
import type { Camera, Place } from './camera.ts';
import type { Layer } from './shapes.ts';

const LETTER_WIDTH = 6.4;
const LINE_HEIGHT = 13;
const MAX_LABELS = 400;

/** Without the library's prefix, as in `sky130_fd_sc_hd__inv_2`. */
export function shortType(type: string): string {
  return type.replace(/^.*__(?=.)/, '');
}

/** The texts that fit the view, as SVG elements. One that would cover a more important one is left out. */
export function labelsOf(drawing: Drawing, layer: Layer, camera: Camera): SVGTextElement[] {
  const taken: { x: number; y: number; width: number }[] = [];
  const labels: SVGTextElement[] = [];
  const add = (kind: string, text: string, [x, y]: Place): void => {
    const width = text.length * LETTER_WIDTH + 4;
    const isInView = x > width / 2 && x < camera.widthPixels - width / 2 && y > 0 && y < camera.heightPixels;
    if (!isInView || labels.length >= MAX_LABELS) return;
    if (taken.some((other) => Math.abs(other.y - y) < LINE_HEIGHT && 2 * Math.abs(other.x - x) < other.width + width))
      return;
    taken.push({ x, y, width });
    const label = document.createElementNS('http://www.w3.org/2000/svg', 'text');
    for (const [name, value] of Object.entries({ class: kind, x, y })) label.setAttribute(name, String(value));
    label.textContent = text;
    labels.push(label);
  };

  const { path, ports = [], cells = [], types } = drawing;
  for (const step of [...path.slice(-1), ...path.slice(0, -1)]) {
    const [x, y] = camera.pixelOf(step.at);
    add('arrival', `${step.arrivalNs.toFixed(3)}${step === path.at(-1) ? ' ns' : ''}`, [x, y - 12]);
  }
  // Among crowded ports nobody could tell which one a name belongs to.
  const hasRoom = 2 * (drawing.width + drawing.height) * camera.scale >= LINE_HEIGHT * ports.length;
  for (const [name, , x, y] of hasRoom ? ports : []) add('port', name, besideEdge(drawing, camera, [x, y], name));
  if (layer === 'congestion' || 100 * camera.scale < 2 * LINE_HEIGHT) return labels;
  const shortTypes = types.map(([type]) => shortType(type));
  for (const [, type, [left, bottom, width, height]] of cells) {
    const text = shortTypes[type] ?? '';
    if (text.length * LETTER_WIDTH > width * camera.scale) continue;
    add('type', text, camera.pixelOf([left + width / 2, bottom + height / 4]));
  }
  return labels;
}

/** Outside the edge of the die that is nearest to a port. */
function besideEdge({ width, height }: Drawing, camera: Camera, [x, y]: Place, text: string): Place {
  const [left, top] = camera.pixelOf([x, y]);
  const aside = (text.length * LETTER_WIDTH) / 2 + 8;
  const nearest = Math.min(x, width - x, y, height - y);
  if (nearest === x) return [left - aside, top];
  if (nearest === width - x) return [left + aside, top];
  return [left, nearest === y ? top + LINE_HEIGHT : top - LINE_HEIGHT];
}
