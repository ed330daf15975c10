import type { ConditionalEnergy, ConditionalLeakage, Expression, Table } from '../../design/library-cell.ts';
import { weightedSum } from '../../library/table-algebra.ts';
import { addTo } from '../../support/multimap.ts';
import { mean, sum } from '../../support/statistics.ts';
import type { Group } from './group.ts';
import type { TableReader } from './tables.ts';

/** One `power` table stands for both edges, so it weighs as much as a rise and a fall together. */
const ENERGY_TABLES = [
  { kind: 'rise_power', edges: 1 },
  { kind: 'fall_power', edges: 1 },
  { kind: 'power', edges: 2 },
];

/** The groups of each supply pin; or, where the file also gives totals that name no supply, those alone. */
function bySupply(groups: readonly Group[]): Group[][] {
  const supplies = new Map<string, Group[]>();
  for (const group of groups) {
    const supply = group.text('related_pg_pin') ?? '';
    if (!supplies.get(supply)?.push(group)) supplies.set(supply, [group]);
  }
  const totals = supplies.get('');
  return totals ? [totals] : [...supplies.values()];
}

/** The energy of one toggle: the mean over edges and conditions, summed over supplies. */
export function readEnergy(groups: readonly Group[], reader: TableReader): Table | undefined {
  const tables: Table[] = [];
  const weights: number[] = [];
  for (const supply of bySupply(groups)) {
    const first = tables.length;
    let edgeCount = 0;
    for (const group of supply) {
      for (const { kind, edges } of ENERGY_TABLES) {
        const table = group.first(kind);
        if (!table) continue;
        tables.push(reader.energy(table));
        weights.push(edges);
        edgeCount += edges;
      }
    }
    for (let index = first; index < weights.length; index++) weights[index] /= edgeCount;
  }
  return tables.length > 0 ? weightedSum(tables, weights) : undefined;
}

/** In the file's unit: the cell's total; else its unconditional groups; else the mean over its states. */
export function readLeakage(cell: Group): number | undefined {
  const total = cell.number('cell_leakage_power');
  const groups = cell.all('leakage_power');
  if (total !== undefined || groups.length === 0) return total;
  return sum(
    bySupply(groups).map((supply) => {
      const unconditional = supply.filter((group) => !group.text('when'));
      return mean((unconditional.length > 0 ? unconditional : supply).map((group) => group.number('value') ?? 0));
    }),
  );
}

type ConditionReader = (group: Group) => Expression | undefined;

/** Undefined if no group has a condition, or if one has a condition on something that the engine cannot model. */
function byCondition(
  groups: readonly Group[],
  conditionOf: ConditionReader,
): { condition: { when?: Expression }; members: Group[] }[] | undefined {
  if (!groups.some((group) => group.has('when'))) return undefined;
  const byText = new Map<string, Group[]>();
  for (const group of groups) addTo(byText, group.text('when') ?? '', group);
  const found = [];
  for (const [text, members] of byText) {
    const when = conditionOf(members[0]);
    if (text !== '' && !when) return undefined;
    found.push({ condition: when ? { when } : {}, members });
  }
  return found;
}

export function readConditionalEnergy(
  groups: readonly Group[],
  reader: TableReader,
  conditionOf: ConditionReader,
): ConditionalEnergy[] | undefined {
  return byCondition(groups, conditionOf)?.flatMap(({ condition, members }) => {
    const energyFj = readEnergy(members, reader);
    return energyFj ? [{ ...condition, energyFj }] : [];
  });
}

export function readConditionalLeakage(
  cell: Group,
  unitUw: number,
  conditionOf: ConditionReader,
): ConditionalLeakage[] | undefined {
  return byCondition(cell.all('leakage_power'), conditionOf)?.map(({ condition, members }) => ({
    ...condition,
    leakageUw: unitUw * sum(bySupply(members).map((supply) => mean(supply.map((group) => group.number('value') ?? 0)))),
  }));
}
