import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MaxHeap } from './max-heap.ts';

test('it gives each item once, greatest key first, however the keys changed', () => {
  const changes = fc.array(fc.tuple(fc.nat(20), fc.integer({ min: -9, max: 9 })), { maxLength: 80 });
  fc.assert(
    fc.property(changes, (steps) => {
      const heap = new MaxHeap();
      for (const [item, key] of steps) {
        heap.reserve(item + 1);
        heap.keys[item] = key;
        heap.update(item);
      }
      const keys = new Map(steps);
      const popped = Array.from({ length: heap.size }, () => heap.pop());
      expect(popped.toSorted()).toEqual([...keys.keys()].sort());
      expect(popped.map((item) => keys.get(item))).toEqual([...keys.values()].sort((a, b) => b - a));
      expect(popped.some((item) => heap.has(item))).toBe(false);
    }),
    { seed: 1 },
  );
});
