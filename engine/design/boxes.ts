import type { Box } from './kd-tree.ts';
import type { Point } from './placement.ts';

/** With no points, its left is beyond its right. */
export function boxAround(points: Iterable<Point>): Box {
  const box = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  for (const { x, y } of points) {
    box.left = Math.min(box.left, x);
    box.bottom = Math.min(box.bottom, y);
    box.right = Math.max(box.right, x);
    box.top = Math.max(box.top, y);
  }
  return box;
}

/** The lower left and the upper right. */
export function cornersOf({ left, bottom, right, top }: Box): Point[] {
  return [
    { x: left, y: bottom },
    { x: right, y: top },
  ];
}

export function middleOf({ left, bottom, right, top }: Box): Point {
  return { x: (left + right) / 2, y: (bottom + top) / 2 };
}

export function boxArea({ left, bottom, right, top }: Box): number {
  return (right - left) * (top - bottom);
}
