import { grown } from '../../../support/arrays.ts';
import { clamp } from '../../../support/clamp.ts';
import { sum } from '../../../support/statistics.ts';

const [SHIFTED, LINKED, UNLINKED] = [0, 1, 2];
const ENTRY = 4;

/**
 * Cells in rows, never overlapping. Lengths are whole steps. Each row is a doubly linked list from a head at 0 to a
 * tail at `length`; these two have no width, and their numbers follow the cells'.
 *
 *     head ⇄ cell ⇄ cell ⇄ … ⇄ tail
 *
 * Edits go into a journal, so that a trial move can be taken back.
 */
export class Rows {
  readonly cellCount: number;
  readonly rowCount: number;
  length: number;
  readonly widths: Int32Array;
  readonly lefts: Int32Array;
  /** −1 for a cell that is in no row. */
  readonly rowOf: Int32Array;
  readonly next: Int32Array;
  readonly previous: Int32Array;
  /** By row: the sum of its widths. */
  readonly used: Int32Array;
  /** By cell: what it costs to push it one step. */
  readonly masses: Float64Array;
  /** Where the last `plan` puts its cell. */
  plannedLeft = 0;
  private journal = new Int32Array(64 * ENTRY);
  private journalEnd = 0;
  /** For each stretch of each row, a cell that was lately there: a place to start looking. */
  private readonly hints: Int32Array;
  private readonly stretchCount: number;

  constructor(widths: Int32Array, masses: Float64Array, rowCount: number, length: number) {
    const count = widths.length + 2 * rowCount;
    this.cellCount = widths.length;
    this.rowCount = rowCount;
    this.length = length;
    this.masses = masses;
    this.widths = new Int32Array(count);
    this.widths.set(widths);
    this.lefts = new Int32Array(count);
    this.rowOf = new Int32Array(count).fill(-1);
    this.next = new Int32Array(count);
    this.previous = new Int32Array(count);
    this.used = new Int32Array(rowCount);
    this.stretchCount = Math.ceil(widths.length / rowCount / 2) + 1;
    this.hints = new Int32Array(rowCount * this.stretchCount);
    for (let row = 0; row < rowCount; row++) {
      const head = this.head(row);
      this.next[head] = head + 1;
      this.previous[head + 1] = head;
      this.lefts[head + 1] = length;
      this.rowOf.fill(row, head, head + 2);
      this.hints.fill(-1, row * this.stretchCount, (row + 1) * this.stretchCount);
    }
  }

  head(row: number): number {
    return this.cellCount + 2 * row;
  }

  right(cell: number): number {
    return this.lefts[cell] + this.widths[cell];
  }

  cellsOf(row: number): number[] {
    const cells: number[] = [];
    for (let cell = this.next[this.head(row)]; cell < this.cellCount; cell = this.next[cell]) cells.push(cell);
    return cells;
  }

  lengthen(length: number): void {
    this.length = length;
    for (let row = 0; row < this.rowCount; row++) this.lefts[this.head(row) + 1] = length;
  }

  /** The last cell of the row that begins at or before `x`, or else the head. */
  cellAt(row: number, x: number): number {
    const { hints, lefts, next, previous, cellCount } = this;
    const first = row * this.stretchCount;
    const stretch = first + clamp(Math.floor((x * this.stretchCount) / this.length), 0, this.stretchCount - 1);
    let at = stretch;
    while (at >= first && (hints[at] < 0 || this.rowOf[hints[at]] !== row)) at--;
    let cell = at < first ? this.head(row) : hints[at];
    while (cell < cellCount && lefts[cell] > x) cell = previous[cell];
    while (next[cell] < cellCount && lefts[next[cell]] <= x) cell = next[cell];
    hints[stretch] = cell;
    return cell;
  }

  /** The cell or head after which a cell belongs whose middle is at `x`. */
  placeFor(row: number, x: number): number {
    const cell = this.cellAt(row, x);
    return cell < this.cellCount && x < this.lefts[cell] + this.widths[cell] / 2 ? this.previous[cell] : cell;
  }

  /**
   * Finds room for `width` right after `before`, as near `left` as the gap allows. Where the gap is too small, the
   * lighter of the two runs of abutting cells gives way, again and again. Returns mass times distance of what is pushed:
   * Infinity if there is no room, or if more than `maxPushed` cells would move.
   */
  plan(before: number, width: number, left: number, maxPushed: number): number {
    const { lefts, next, previous, masses, cellCount } = this;
    let low = before;
    let high = next[before];
    let start = this.right(low);
    let lacking = width - (lefts[high] - start);
    this.plannedLeft = Math.max(start, Math.min(left, lefts[high] - width));
    if (lacking <= 0) return 0;
    // `low` and `high` are the outermost cells of the runs, and the gaps are those beyond them.
    let lowMass = low < cellCount ? masses[low] : Number.POSITIVE_INFINITY;
    let highMass = high < cellCount ? masses[high] : Number.POSITIVE_INFINITY;
    let cost = 0;
    for (let pushed = 0; lacking > 0; pushed++) {
      if (pushed >= maxPushed || Math.min(lowMass, highMass) === Number.POSITIVE_INFINITY)
        return Number.POSITIVE_INFINITY;
      const isLow = lowMass <= highMass;
      const gap = Math.min(
        lacking,
        isLow ? lefts[low] - this.right(previous[low]) : lefts[next[high]] - this.right(high),
      );
      cost += gap * (isLow ? lowMass : highMass);
      lacking -= gap;
      if (isLow) {
        start -= gap;
        low = previous[low];
        lowMass += low < cellCount ? masses[low] : Number.POSITIVE_INFINITY;
      } else {
        high = next[high];
        highMass += high < cellCount ? masses[high] : Number.POSITIVE_INFINITY;
      }
    }
    this.plannedLeft = start;
    return cost;
  }

  /** Puts a cell that is in no row after `before`, where `plan` found room, and pushes the neighbours aside. */
  insert(cell: number, before: number, left: number): void {
    const { lefts, widths, next, previous } = this;
    this.record(LINKED, cell, 0);
    this.link(cell, before, left);
    for (let low = before, edge = left; this.right(low) > edge; low = previous[low]) {
      edge -= widths[low];
      this.shift(low, edge);
    }
    for (let high = next[cell], edge = this.right(cell); lefts[high] < edge; high = next[high]) {
      this.shift(high, edge);
      edge += widths[high];
    }
  }

  remove(cell: number): void {
    this.record(UNLINKED, cell, this.previous[cell]);
    this.unlink(cell);
  }

  /** How many edits the journal holds. */
  get editCount(): number {
    return this.journalEnd / ENTRY;
  }

  editedCell(edit: number): number {
    return this.journal[edit * ENTRY + 1];
  }

  commit(): void {
    this.journalEnd = 0;
  }

  undo(): void {
    const { journal } = this;
    for (let at = this.journalEnd - ENTRY; at >= 0; at -= ENTRY) {
      const cell = journal[at + 1];
      if (journal[at] === SHIFTED) this.lefts[cell] = journal[at + 2];
      else if (journal[at] === LINKED) this.unlink(cell);
      else this.link(cell, journal[at + 3], journal[at + 2]);
    }
    this.journalEnd = 0;
  }

  /**
   * Fills an empty row, or sets a row's cells anew: in the given order, and with their middles as near `middles` as can
   * be, in least squares (the clustering of Spindler and others' Abacus). Each cell is padded in proportion to its width, until
   * together they take the share `fill` of the row.
   */
  arrange(row: number, cells: readonly number[], middles: readonly number[], fill: number): void {
    const { widths } = this;
    for (const cell of this.cellsOf(row)) this.unlink(cell);
    const used = sum(cells.map((cell) => widths[cell]));
    const scale = Math.max(1, (fill * this.length) / Math.max(used, 1));
    // With the padded widths before it taken off, each cell must begin no earlier than the one before.
    const clusters: { count: number; total: number }[] = [];
    let offset = 0;
    for (const [k, cell] of cells.entries()) {
      const cluster = { count: 1, total: middles[k] - (scale * widths[cell]) / 2 - offset };
      for (
        let last = clusters.at(-1);
        last && last.total / last.count >= cluster.total / cluster.count;
        last = clusters.at(-1)
      ) {
        cluster.count += last.count;
        cluster.total += last.total;
        clusters.pop();
      }
      clusters.push(cluster);
      offset += scale * widths[cell];
    }
    const latest = this.length - offset;
    let [k, before, remaining] = [0, this.head(row), used];
    offset = 0;
    for (const { count, total } of clusters) {
      const start = Math.max(0, Math.min(latest, total / count));
      for (const cell of cells.slice(k, k + count)) {
        const left = Math.round(start + offset + ((scale - 1) * widths[cell]) / 2);
        this.link(cell, before, clamp(left, this.right(before), this.length - remaining));
        offset += scale * widths[cell];
        remaining -= widths[cell];
        before = cell;
      }
      k += count;
    }
  }

  private shift(cell: number, left: number): void {
    this.record(SHIFTED, cell, 0);
    this.lefts[cell] = left;
  }

  private link(cell: number, before: number, left: number): void {
    const after = this.next[before];
    this.next[before] = this.previous[after] = cell;
    this.previous[cell] = before;
    this.next[cell] = after;
    this.lefts[cell] = left;
    this.rowOf[cell] = this.rowOf[before];
    this.used[this.rowOf[cell]] += this.widths[cell];
  }

  private unlink(cell: number): void {
    this.next[this.previous[cell]] = this.next[cell];
    this.previous[this.next[cell]] = this.previous[cell];
    this.used[this.rowOf[cell]] -= this.widths[cell];
    this.rowOf[cell] = -1;
  }

  private record(kind: number, cell: number, before: number): void {
    const at = this.journalEnd;
    if (at === this.journal.length) this.journal = grown(this.journal, at + ENTRY);
    this.journal[at] = kind;
    this.journal[at + 1] = cell;
    this.journal[at + 2] = this.lefts[cell];
    this.journal[at + 3] = before;
    this.journalEnd += ENTRY;
  }
}
