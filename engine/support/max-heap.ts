import { grown } from './arrays.ts';

/** Integers by a key that the caller keeps and may change, greatest first. Each is in the heap once at most. */
export class MaxHeap {
  size = 0;
  /** By item. */
  keys: Float64Array;
  private items: Int32Array;
  /** By item: its place in `items` plus one, or 0. */
  private places: Int32Array;

  constructor(keys: Float64Array = new Float64Array(0)) {
    this.keys = keys;
    this.items = new Int32Array(keys.length);
    this.places = new Int32Array(keys.length);
  }

  get best(): number {
    return this.items[0];
  }

  /** Makes room for the items below `count`. It may replace `keys`. */
  reserve(count: number): void {
    this.keys = grown(this.keys, count);
    this.items = grown(this.items, count);
    this.places = grown(this.places, count);
  }

  has(item: number): boolean {
    return this.places[item] !== 0;
  }

  clear(): void {
    while (this.size > 0) this.places[this.items[--this.size]] = 0;
  }

  /** Adds the item, or moves it to where its key now belongs. */
  update(item: number): void {
    this.sift(item, this.has(item) ? this.places[item] - 1 : this.size++);
  }

  pop(): number {
    const { best } = this;
    this.places[best] = 0;
    if (--this.size > 0) this.sift(this.items[this.size], 0);
    return best;
  }

  private sift(item: number, start: number): void {
    const { keys, items, places, size } = this;
    const key = keys[item];
    let hole = start;
    for (let parent = (hole - 1) >> 1; hole > 0 && keys[items[parent]] < key; parent = (hole - 1) >> 1) {
      items[hole] = items[parent];
      places[items[hole]] = hole + 1;
      hole = parent;
    }
    for (let child = 2 * hole + 1; hole >= start && child < size; child = 2 * hole + 1) {
      if (child + 1 < size && keys[items[child + 1]] > keys[items[child]]) child++;
      if (keys[items[child]] <= key) break;
      items[hole] = items[child];
      places[items[hole]] = hole + 1;
      hole = child;
    }
    items[hole] = item;
    places[item] = hole + 1;
  }
}
