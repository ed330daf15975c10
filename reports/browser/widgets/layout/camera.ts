import { clamp } from '../../../../engine/support/clamp.ts';
import type { Drawing, DrawnBox } from '../../../../harness/records/drawing.ts';

export type Place = readonly [x: number, y: number];

/** What the reader looks at: the middle, in the drawing's units, and the zoom, which is 1 when all of it shows. */
interface Gaze {
  readonly x: number;
  readonly y: number;
  readonly zoom: number;
}

/** Room for the ports' names, and at the sides for the buttons. */
const MARGIN_PIXELS = { side: 52, top: 30 };
/** A row is 100 units high, so this is as near as there is anything to see. */
const MAX_PIXELS_PER_UNIT = 3;

/** A page is drawn anew for each choice, and the reader keeps their place. */
const gazes = new WeakMap<Drawing, Gaze>();

/** Between a drawing, whose y points up, and the pixels of its view. */
export class Camera {
  readonly widthPixels: number;
  readonly heightPixels: number;
  private readonly drawing: Drawing;
  private readonly fittingScale: number;

  constructor(drawing: Drawing, { width, height }: DOMRect) {
    this.drawing = drawing;
    this.widthPixels = width;
    this.heightPixels = height;
    const [across, up] = [Math.max(1, width - 2 * MARGIN_PIXELS.side), Math.max(1, height - 2 * MARGIN_PIXELS.top)];
    this.fittingScale = Math.min(across / drawing.width, up / drawing.height);
  }

  private get gaze(): Gaze {
    return gazes.get(this.drawing) ?? { x: this.drawing.width / 2, y: this.drawing.height / 2, zoom: 1 };
  }

  /** Pixels for each unit. */
  get scale(): number {
    return this.fittingScale * this.gaze.zoom;
  }

  get transform(): string {
    return `matrix(${this.scale} 0 0 ${-this.scale} ${this.pixelOf([0, 0]).join(' ')})`;
  }

  get middle(): Place {
    return [this.widthPixels / 2, this.heightPixels / 2];
  }

  pixelOf([x, y]: Place): Place {
    const { gaze, scale } = this;
    return [this.widthPixels / 2 + (x - gaze.x) * scale, this.heightPixels / 2 - (y - gaze.y) * scale];
  }

  placeOf([left, top]: Place): Place {
    const { gaze, scale } = this;
    return [gaze.x + (left - this.widthPixels / 2) / scale, gaze.y - (top - this.heightPixels / 2) / scale];
  }

  fit(): void {
    gazes.delete(this.drawing);
  }

  /** Moves the picture by so many pixels. */
  pan(right: number, down: number): void {
    const { gaze, scale } = this;
    this.look({ x: gaze.x - right / scale, y: gaze.y + down / scale, zoom: gaze.zoom });
  }

  /** The place under `pixel` stays there. */
  zoom(factor: number, pixel: Place): void {
    const anchor = this.placeOf(pixel);
    this.look({ ...this.gaze, zoom: this.gaze.zoom * factor });
    const [left, top] = this.pixelOf(anchor);
    this.pan(pixel[0] - left, pixel[1] - top);
  }

  /** Shows a box with some of its surroundings. */
  frame([left, bottom, width, height]: DrawnBox): void {
    const scale = Math.min(this.widthPixels / (1.5 * width + 400), this.heightPixels / (1.5 * height + 400));
    this.look({ x: left + width / 2, y: bottom + height / 2, zoom: scale / this.fittingScale });
  }

  private look({ x, y, zoom }: Gaze): void {
    gazes.set(this.drawing, {
      x: clamp(x, 0, this.drawing.width),
      y: clamp(y, 0, this.drawing.height),
      zoom: clamp(zoom, 1, Math.max(1, MAX_PIXELS_PER_UNIT / this.fittingScale)),
    });
  }
}
