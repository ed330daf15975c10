import type { Box } from '../../../design/kd-tree.ts';

/** By node. */
export type Points = readonly [xs: Float64Array, ys: Float64Array];

/** Spreads points evenly by area over a box, by halving them at their median again and again. */
export function spread(points: Points, areas: Float64Array, { left, bottom, right, top }: Box): Points {
  const spreadOut = [new Float64Array(areas.length), new Float64Array(areas.length)] as const;
  const order = new Int32Array(areas.length).map((_, node) => node);
  const areaOf = (from: number, to: number): number => {
    let area = Number.MIN_VALUE;
    for (let at = from; at < to; at++) area += areas[order[at]];
    return area;
  };
  const fill = (from: number, to: number, x: number, y: number, width: number, height: number): void => {
    if (to - from === 1) {
      spreadOut[0][order[from]] = x + width / 2;
      spreadOut[1][order[from]] = y + height / 2;
      return;
    }
    const middle = (from + to) >> 1;
    selectInPlace(order, points[width > height ? 0 : 1], from, middle, to);
    const first = areaOf(from, middle);
    const share = first / (first + areaOf(middle, to));
    if (width > height) {
      fill(from, middle, x, y, width * share, height);
      fill(middle, to, x + width * share, y, width * (1 - share), height);
    } else {
      fill(from, middle, x, y, width, height * share);
      fill(middle, to, x, y + height * share, width, height * (1 - share));
    }
  };
  if (areas.length > 0) fill(0, areas.length, left, bottom, right - left, top - bottom);
  return spreadOut;
}

/** Hoare's selection: afterwards no key before `middle` is above one from there on. */
function selectInPlace(order: Int32Array, keys: Float64Array, from: number, middle: number, to: number): void {
  for (let low = from, high = to - 1; low < high; ) {
    const pivot = keys[order[middle]];
    let up = low;
    let down = high;
    while (up <= down) {
      while (keys[order[up]] < pivot) up++;
      while (keys[order[down]] > pivot) down--;
      if (up > down) break;
      const node = order[up];
      order[up++] = order[down];
      order[down--] = node;
    }
    if (down < middle) low = up;
    if (middle < up) high = down;
  }
}
