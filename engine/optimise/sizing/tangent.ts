import type { Table } from '../../design/library-cell.ts';
import { segmentOf } from '../../library/table.ts';

/** The value of a table at one point, with its derivatives there. One is reused for many points. */
export class Tangent {
  value = 0;
  perSlew = 0;
  perLoad = 0;
  perBoth = 0;

  of({ slewsNs, loadsFf, values }: Table, slewNs: number, loadFf: number): this {
    const row = segmentOf(slewsNs, slewNs);
    const column = segmentOf(loadsFf, loadFf);
    const perHeight = 1 / (slewsNs[row + 1] - slewsNs[row]);
    const perWidth = 1 / (loadsFf[column + 1] - loadsFf[column]);
    const upper = row * loadsFf.length + column;
    const lower = upper + loadsFf.length;
    const nearSlope = (values[upper + 1] - values[upper]) * perWidth;
    const farSlope = (values[lower + 1] - values[lower]) * perWidth;
    const across = loadFf - loadsFf[column];
    const down = slewNs - slewsNs[row];
    this.perBoth = (farSlope - nearSlope) * perHeight;
    this.perSlew = (values[lower] - values[upper]) * perHeight + this.perBoth * across;
    this.perLoad = nearSlope + this.perBoth * down;
    this.value = values[upper] + nearSlope * across + this.perSlew * down;
    return this;
  }
}
