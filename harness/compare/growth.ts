/** Where in its source a case has changed. */
import type { Cost, Figures } from '../../engine/design/figures.ts';
import type { Growth, PartChange, PathEnds } from './verdict.ts';

/** The number that a line of the base's source has at the head. */
export type LineMap = (file: string, line: number) => number;

const MAX_PARTS = 10;
/** Smaller changes, as shares of the whole, are the optimiser's luck. */
const MIN_SHARE = 0.002;
const NOTHING: Cost = { area: 0, powerUw: 0 };

type Rows = readonly (readonly [name: string, cost: Cost])[];

export function growthOf(base?: Figures, head?: Figures, lineAtHead: LineMap = (_, line) => line): Growth | undefined {
  if (!base?.registers || !head?.registers) return undefined;
  const changed = (rowsOf: (figures: Figures) => Rows): PartChange[] => {
    const parts = new Map<string, [Cost, Cost]>();
    for (const [side, figures] of [base, head].entries()) {
      for (const [name, { area, powerUw }] of rowsOf(figures)) {
        const costs = parts.get(name) ?? [NOTHING, NOTHING];
        costs[side] = { area: costs[side].area + area, powerUw: costs[side].powerUw + powerUw };
        parts.set(name, costs);
      }
    }
    const shareOf = ([before, after]: readonly Cost[]): number =>
      (after.area - before.area) / (base.area || 1) + (after.powerUw - before.powerUw) / (base.powerUw || 1);
    return [...parts]
      .filter(([, costs]) => shareOf(costs) > MIN_SHARE)
      .sort(([, a], [, b]) => shareOf(b) - shareOf(a))
      .slice(0, MAX_PARTS)
      .map(([name, [before, after]]) => ({
        name,
        area: { base: before.area, head: after.area },
        powerUw: { base: before.powerUw, head: after.powerUw },
      }));
  };
  const isSlower = head.delayNs > (1 + MIN_SHARE) * base.delayNs && head.criticalPath.length > 0;
  return {
    modules: changed(({ modules = [] }) => modules.map((row) => [row.path || '(top)', row])),
    registers: changed(({ registers = [] }) => registers.map((row) => [row.name || '(none)', row])),
    lines: changed((figures) =>
      (figures.lines ?? []).map((row) => [
        `${row.file}:${figures === base ? lineAtHead(row.file, row.line) : row.line}`,
        row,
      ]),
    ),
    ...(isSlower && { path: { base: endsOf(base), head: endsOf(head) } }),
  };
}

function endsOf({ criticalPath, endpoint, delayNs }: Figures): PathEnds {
  return { from: criticalPath[0]?.net ?? '', to: endpoint ?? criticalPath.at(-1)?.net ?? '', delayNs };
}

/**
 * For each line of `base`, counted from 1, its number in `head`. A line that stands once in each is found wherever it
 * went, and any other keeps its distance from the last such line.
 */
export function followLines(base: string, head: string): number[] {
  const [before, after] = [base, head].map((text) => text.split('\n').map((line) => line.trim()));
  const [inBase, inHead] = [before, after].map((lines) => {
    const places = new Map<string, number | undefined>();
    for (const [at, line] of lines.entries()) places.set(line, places.has(line) ? undefined : at);
    return places;
  });
  let shift = 0;
  const numbers = before.map((line, at) => {
    const found = inBase.get(line) === undefined ? undefined : inHead.get(line);
    if (found !== undefined) shift = found - at;
    return at + shift + 1;
  });
  return [0, ...numbers];
}
