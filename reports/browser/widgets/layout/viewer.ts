import type { Drawing } from '../../../../harness/records/drawing.ts';
import { Camera, type Place } from './camera.ts';
import { labelsOf } from './labels.ts';
import type { Layer } from './shapes.ts';
import { boxOfStep, stepThing, type Thing, thingAt } from './things.ts';

interface ViewerSpec {
  readonly drawing: Drawing;
  readonly layer: Layer;
  readonly leaving: AbortSignal;
}

const ZOOM_STEP = 1.5;
const PAN_PIXELS = 60;
const REACH_PIXELS = 3;
const LONGEST_SCALE_BAR_PIXELS = 120;

/** Brings a panel of the `layouts` partial to life. */
export function startViewer(panel: HTMLElement, spec: ViewerSpec): void {
  const viewer = new Viewer(panel, spec);
  const { svg } = viewer;
  const options = { signal: spec.leaving };
  svg.addEventListener(
    'keydown',
    (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && viewer.press(event.key)) event.preventDefault();
    },
    options,
  );
  // The wheel scrolls the page until the reader has chosen the picture. A pinch on a touch pad comes with Ctrl.
  svg.addEventListener(
    'wheel',
    (event) => {
      if (document.activeElement !== svg && !event.ctrlKey) return;
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
      viewer.zoom(2 ** (-pixels / 250), viewer.pixelOf(event));
    },
    { ...options, passive: false },
  );
  svg.addEventListener('dblclick', (event) => viewer.zoom(2, viewer.pixelOf(event)), options);
  svg.addEventListener('pointerdown', (event) => viewer.grab(event), options);
  svg.addEventListener('pointermove', (event) => viewer.move(event), options);
  svg.addEventListener('lostpointercapture', (event) => viewer.release(event), options);
  svg.addEventListener(
    'pointerleave',
    ({ pointerType }) => pointerType === 'touch' || viewer.point(undefined),
    options,
  );
  for (const button of panel.querySelectorAll<HTMLElement>('[data-key]')) {
    button.addEventListener('click', () => viewer.press(button.dataset.key ?? ''), options);
  }
  for (const [step, button] of viewer.stepButtons.entries()) {
    button.addEventListener('click', () => viewer.visit(step), options);
    for (const type of ['pointerenter', 'focus']) {
      button.addEventListener(type, () => viewer.point(stepThing(spec.drawing, step)), options);
    }
    button.addEventListener('pointerleave', () => viewer.point(undefined), options);
  }
  viewer.draw();
}

class Viewer {
  readonly svg: SVGSVGElement;
  readonly stepButtons: readonly HTMLElement[];
  private readonly panel: HTMLElement;
  private readonly spec: ViewerSpec;
  private readonly camera: Camera;
  /** The pointers that are down, and where each was last. */
  private readonly held = new Map<number, Place>();
  /** The step of the critical path that the reader has gone to. */
  private step: number | undefined;

  constructor(panel: HTMLElement, spec: ViewerSpec) {
    this.panel = panel;
    this.spec = spec;
    this.svg = this.part('.layout-view > svg');
    this.stepButtons = [...panel.querySelectorAll<HTMLElement>('[data-step]')];
    this.camera = new Camera(spec.drawing, this.svg.getBoundingClientRect());
  }

  draw(): void {
    const { camera } = this;
    const { drawing, layer } = this.spec;
    this.part('.world').setAttribute('transform', camera.transform);
    this.part('.labels').replaceChildren(...labelsOf(drawing, layer, camera));
    const mostUm = (LONGEST_SCALE_BAR_PIXELS / camera.scale) * drawing.unitUm;
    const power = 10 ** Math.floor(Math.log10(mostUm));
    const barUm = power * ([5, 2].find((factor) => factor * power <= mostUm) ?? 1);
    const bar = this.part<HTMLElement>('.layout-scale');
    bar.style.width = `${(barUm / drawing.unitUm) * camera.scale}px`;
    bar.textContent = `${Number(barUm.toPrecision(1))} µm`;
  }

  /** Whether the key has a meaning here. */
  press(key: string): boolean {
    const { camera, step } = this;
    const last = this.spec.drawing.path.length - 1;
    const actions: Record<string, () => void> = {
      arrowleft: () => camera.pan(PAN_PIXELS, 0),
      arrowright: () => camera.pan(-PAN_PIXELS, 0),
      arrowup: () => camera.pan(0, PAN_PIXELS),
      arrowdown: () => camera.pan(0, -PAN_PIXELS),
      '+': () => camera.zoom(ZOOM_STEP, camera.middle),
      '=': () => camera.zoom(ZOOM_STEP, camera.middle),
      '-': () => camera.zoom(1 / ZOOM_STEP, camera.middle),
      '0': () => this.visit(undefined),
      n: () => last >= 0 && this.visit(Math.min(last, (step ?? -1) + 1)),
      p: () => last >= 0 && this.visit(Math.max(0, (step ?? last + 1) - 1)),
    };
    if (!Object.hasOwn(actions, key.toLowerCase())) return false;
    actions[key.toLowerCase()]();
    this.draw();
    return true;
  }

  zoom(factor: number, pixel: Place): void {
    this.camera.zoom(factor, pixel);
    this.draw();
  }

  /** Goes to a step of the critical path, or back to the whole. */
  visit(step: number | undefined): void {
    this.step = step;
    if (step === undefined) this.camera.fit();
    else this.camera.frame(boxOfStep(this.spec.drawing.path[step]));
    this.point(undefined);
    this.draw();
  }

  /** Marks a thing and names it; with none, the step that the reader has gone to. */
  point(given: Thing | undefined): void {
    const thing = given ?? (this.step === undefined ? undefined : stepThing(this.spec.drawing, this.step));
    this.part('.pointed').setAttribute('d', thing?.outline ?? '');
    const tip = this.part('.layout-tip');
    if (tip.textContent !== (thing?.text ?? '')) tip.textContent = thing?.text ?? '';
    for (const [step, button] of this.stepButtons.entries()) button.ariaCurrent = step === thing?.step ? 'step' : null;
  }

  grab(event: PointerEvent): void {
    if (event.button !== 0) return;
    this.move(event);
    this.svg.setPointerCapture(event.pointerId);
    this.held.set(event.pointerId, this.pixelOf(event));
  }

  release({ pointerId }: PointerEvent): void {
    this.held.delete(pointerId);
  }

  /** One pointer drags, two pinch, and one that is not down points. */
  move(event: PointerEvent): void {
    const { camera, held } = this;
    const to = this.pixelOf(event);
    const from = held.get(event.pointerId);
    if (!from) {
      this.point(thingAt(this.spec.drawing, this.spec.layer, camera.placeOf(to), REACH_PIXELS / camera.scale));
      return;
    }
    held.set(event.pointerId, to);
    const other = [...held].find(([pointer]) => pointer !== event.pointerId)?.[1];
    const spanFrom = ([x, y]: Place, [otherX, otherY]: Place): number =>
      Math.max(1, Math.hypot(x - otherX, y - otherY));
    if (other) camera.zoom(spanFrom(to, other) / spanFrom(from, other), other);
    else camera.pan(to[0] - from[0], to[1] - from[1]);
    this.draw();
  }

  pixelOf({ clientX, clientY }: MouseEvent): Place {
    const { left, top } = this.svg.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  private part<Part extends Element>(selector: string): Part {
    return this.panel.querySelector(selector) as Part;
  }
}
