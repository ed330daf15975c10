import type { LibraryHeader, Thresholds, WireLoad } from '../../design/library-cell.ts';
import type { Group } from './group.ts';
import type { Units } from './units.ts';

const TREES = new Map<string, WireLoad['tree']>([
  ['best_case_tree', 'best'],
  ['worst_case_tree', 'worst'],
]);

export function readHeader(library: Group, { ns, ff }: Units): LibraryHeader {
  const [, size = '1', kilo = 'k'] = /^(\d+)\s*(k?)ohm$/i.exec(library.text('pulling_resistance_unit') ?? '') ?? [];
  const units = { ns, ff, kohm: Number(size) * (kilo ? 1 : 1e-3) };
  const corners = library.all('operating_conditions');
  const corner = corners.find(({ name }) => name === library.text('default_operating_conditions'));
  const tree = TREES.get(corner?.text('tree_type') ?? '') ?? 'balanced';
  return {
    units,
    thresholds: [readThresholds(library, 'rise'), readThresholds(library, 'fall')],
    wireLoads: library.all('wire_load').map((group) => ({
      name: group.name,
      ffPerLength: (group.number('capacitance') ?? 0) * ff,
      kohmPerLength: (group.number('resistance') ?? 0) * units.kohm,
      lengths: readLengths(group),
      slope: group.number('slope') ?? 0,
      tree,
    })),
  };
}

/** They matter only under resistive wires, so values that make no sense give way to Liberty's defaults. */
function readThresholds(library: Group, edge: string): Thresholds {
  const [lower, delay, upper] = ['slew_lower', 'output', 'slew_upper'].map(
    (kind, k) => (library.number(`${kind}_threshold_pct_${edge}`) ?? [20, 50, 80][k]) / 100,
  );
  const slewDerate = library.number('slew_derate_from_library') ?? 1;
  const isSound = lower > 0 && lower < delay && delay < upper && upper < 1 && slewDerate > 0;
  return isSound ? { delay, lower, upper, slewDerate } : { delay: 0.5, lower: 0.2, upper: 0.8, slewDerate: 1 };
}

function readLengths(group: Group): [number, number][] {
  const rows = group.lists('fanout_length').map((row): [number, number] => [Number(row[0]), Number(row[1])]);
  if (!rows.flat().every(Number.isFinite)) throw group.error('fanout_length takes two numbers', 'fanout_length');
  return rows.sort((a, b) => a[0] - b[0]);
}
