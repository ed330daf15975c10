import { ratioOf } from '../../../harness/compare/statistics/ratios.ts';
import { countOf } from '../../../harness/records/format.ts';
import type { Counterexample } from '../../../harness/records/run-record.ts';
import { type CaseDetails, type DetailsChunk, unpackDetails } from '../../site/packed-details.ts';
import { chunkName } from '../../site/site-data.ts';
import { loadChunk } from '../data/chunks.ts';
import { infoOf } from '../data/metrics.ts';
import { failureKind, failureText, hasLayout, type Result, ratioIn } from '../data/results.ts';
import type { Screen } from '../screen.ts';
import { type Cell, type Column, changeCell, changeColumn, countCell, numberCell, toneOf } from './cells.ts';
import { layouts } from './layout/panel.ts';
import { type TableSpec, table } from './table.ts';

/** The head's details, after the base's if the two can be compared. */
type Sides = readonly CaseDetails[];

/** The context of the `details` partial: why a circuit's figures are what they are, and what moved them. */
export async function details(screen: Screen, { base, head }: { base?: Result; head: Result }): Promise<object> {
  if (head.failure) {
    const { failure } = head;
    return {
      failure: { kind: failureKind(failure), text: failureText(failure) },
      counterexample: failure.status === 'mismatch' && counterexampleTable(screen, failure.counterexample),
    };
  }
  const comparable = base && !base.failure && base.key === head.key ? base : undefined;
  const results = comparable ? [comparable, head] : [head];
  const sides = await Promise.all(results.map(loadDetails));
  const { check, peakMemoryMb } = sides[sides.length - 1];
  const hasLists = sides.every(({ cellUsage }, side) => cellUsage.length > 0 || results[side].values.area === 0);
  const sameMachine = comparable?.point.machine === head.point.machine;
  return {
    figures: figureCards({ base: comparable, head }),
    remark: base && !comparable && whyNotCompared(base, head),
    check: `${check.strength === 'proved' ? 'Proved equal to' : 'Simulated against'} ${check.against === 'golden' ? 'its golden outputs' : 'its source'}; ${countOf(check.vectors, 'vector')}.`,
    memory: peakMemoryMb !== null && countCell(Math.round(peakMemoryMb)).text,
    power:
      !Number.isNaN(head.values.power) &&
      breakdown(screen, { id: 'power', title: 'Power by part', label: 'Part', unit: 'µW' }, sides.map(powerParts)),
    stages: breakdown(
      screen,
      {
        id: 'stages',
        title: 'Time by stage',
        hint: 'Run time leaves out check and measure',
        label: 'Stage',
        unit: 'ms',
      },
      sides.slice(sameMachine ? 0 : -1).map(({ stagesMs }) => stagesMs),
    ),
    groups:
      sides.at(-1)?.groups &&
      breakdown(
        screen,
        { id: 'groups', title: 'Power by group', label: 'Group', unit: 'µW' },
        sides.map(({ groups }) => groups ?? new Map()),
      ),
    modules: (sides.at(-1)?.modules?.length ?? 0) > 1 && [
      byModule(screen, sides, 'powerUw'),
      byModule(screen, sides, 'area'),
    ],
    layouts: hasLayout(head) && (await layouts(screen, sides)),
    cells: hasLists && cellMix(screen, sides),
    paths: sides
      .filter(() => !Number.isNaN(head.values.power))
      .map((side, position) => pathTable(screen, side, sides.length === 1 ? '' : ['before', 'after'][position])),
  };
}

export function figureCards({ base, head }: { base?: Result; head: Result }): object[] {
  return head.point.track.metrics
    .filter((metric) => !Number.isNaN(head.values[metric]))
    .map((metric) => ({
      label: infoOf(metric).label,
      unit: infoOf(metric).unit,
      value: numberCell(head.values[metric]).text,
      changes: base && [
        {
          ...changeCell(ratioIn({ base, head }, metric), metric),
          since: `from ${numberCell(base.values[metric]).text}`,
        },
      ],
    }));
}

function whyNotCompared(base: Result, head: Result): string {
  if (base.failure) return 'The base failed, so there is nothing to compare with.';
  return hasLayout(base) === hasLayout(head)
    ? 'The base had another source, library, conditions or measurement version, so it is not compared.'
    : `Only the ${hasLayout(base) ? 'base' : 'head'} has a layout, so the two are not compared.`;
}

export async function loadDetails({ circuit, point }: Result): Promise<CaseDetails> {
  const load = (snapshot: number): Promise<DetailsChunk> => loadChunk(chunkName.details(point.track.number, snapshot));
  return (await unpackDetails(circuit, point.snapshot, load)) as CaseDetails;
}

function powerParts({ switchingUw, internalUw, leakageUw, glitchUw }: CaseDetails): Map<string, number> {
  const parts = new Map([
    ['Switching', switchingUw],
    ['Internal', internalUw],
    ['Leakage', leakageUw],
  ]);
  return glitchUw === undefined ? parts : parts.set('Glitches (not in the total)', glitchUw);
}

/** The instances that grew most come first; without a base, the largest. */
function byModule(screen: Screen, sides: Sides, figure: 'powerUw' | 'area'): object {
  const values = sides.map(({ modules = [] }) => new Map(modules.map((row) => [row.path || '(top)', row[figure]])));
  const [before, after] = values.length > 1 ? values : [undefined, values[0]];
  const growthOf = ([name, value]: [string, number]): number => value - (before?.get(name) ?? 0);
  const ordered = values.with(-1, new Map([...after].sort((a, b) => growthOf(b) - growthOf(a))));
  const [title, unit] = figure === 'area' ? ['Area', 'µm²'] : ['Power', 'µW'];
  return breakdown(
    screen,
    {
      id: `modules-${figure}`,
      title: `${title} by module`,
      hint: 'Each without the instances in it',
      label: 'Instance',
      unit,
    },
    ordered,
  );
}

function breakdown(
  screen: Screen,
  { label, unit, ...heading }: Pick<TableSpec, 'id' | 'title' | 'hint'> & { label: string; unit: string },
  sides: readonly ReadonlyMap<string, number>[],
): object {
  const most = Math.max(...sides.flatMap((side) => [...side.values()]));
  const names = new Set(sides.toReversed().flatMap((side) => [...side.keys()]));
  const rows = [...names].map((name): Cell[] => {
    const values = sides.map((side) => side.get(name) ?? Number.NaN);
    const change =
      values.length > 1 ? [changeCell(ratioOf(values[0], values[1]), unit === 'ms' ? 'time' : undefined)] : [];
    return [
      { text: name },
      ...values.map((value) => ({ ...numberCell(value), bar: Math.round((100 * value) / most) })),
      ...change,
    ];
  });
  const amounts = (sides.length > 1 ? ['Before', 'After'] : [heading.title.split(' ')[0]]).map(
    (text): Column => ({ label: text, unit, numeric: true }),
  );
  return table(screen, {
    ...heading,
    rows,
    columns: [{ label }, ...amounts, ...(sides.length > 1 ? [changeColumn()] : [])],
    empty: 'None was recorded.',
  });
}

/** With a base, the cell types that moved power most come first. */
function cellMix(screen: Screen, sides: Sides): object {
  const hasBase = sides.length > 1;
  const fields = [
    ['count', 'Count', undefined],
    ['powerUw', 'Power', 'µW'],
    ['area', 'Area', 'µm²'],
  ] as const;
  const usages = [...new Set(sides.flatMap(({ cellUsage }) => cellUsage.map(({ cell }) => cell)))].map((cell) => {
    const none = { cell, count: 0, area: 0, powerUw: 0 };
    const found = sides.map(({ cellUsage }) => cellUsage.find((usage) => usage.cell === cell) ?? none);
    return { before: hasBase ? found[0] : none, after: found[found.length - 1] };
  });
  const moved = ({ before, after }: (typeof usages)[number]): number => Math.abs(after.powerUw - before.powerUw);
  usages.sort((a, b) => moved(b) - moved(a) || b.after.powerUw - a.after.powerUw);
  const rows = usages.map(({ before, after }): Cell[] => [
    { text: after.cell, code: true },
    ...fields.flatMap(([field]) => {
      const cellOf = field === 'count' ? countCell : numberCell;
      const bar = Math.round((100 * after[field]) / Math.max(...usages.map((usage) => usage.after[field])));
      return [{ ...cellOf(after[field]), bar }, ...(hasBase ? [differenceCell(before[field], after[field])] : [])];
    }),
  ]);
  const columns = fields.flatMap(([, label, unit]): Column[] => [
    { label, unit, numeric: true },
    ...(hasBase ? [{ label: `${label} change`, unit, numeric: true, delta: true }] : []),
  ]);
  const hint = hasBase ? 'Largest change of power first' : undefined;
  return table(screen, {
    id: 'cells',
    title: 'Cell mix',
    hint,
    columns: [{ label: 'Cell' }, ...columns],
    rows,
    most: 12,
    empty: 'The netlist has no cells.',
  });
}

function differenceCell(before: number, after: number): Cell {
  const value = Number((after - before).toPrecision(9));
  const sign = value === 0 ? '' : value > 0 ? '+' : '−';
  return {
    text:
      sign + Math.abs(value).toLocaleString('en-US', { maximumSignificantDigits: Number.isInteger(value) ? 21 : 3 }),
    value,
    tone: toneOf(1 + Math.sign(value)),
  };
}

function pathTable(screen: Screen, { criticalPath }: CaseDetails, side: string): object {
  const delays = criticalPath.map(({ arrivalNs }, step) =>
    Number((arrivalNs - (criticalPath[step - 1]?.arrivalNs ?? 0)).toFixed(6)),
  );
  const nanoseconds = (value: number): Cell => ({ text: value.toFixed(3), value });
  return table(screen, {
    id: side ? `path-${side}` : 'path',
    title: side ? `Critical path ${side}` : 'Critical path',
    columns: [
      { label: 'Cell' },
      ...['Delay', 'Arrival', 'Slew'].map((label) => ({ label, unit: 'ns', numeric: true })),
      { label: 'Load', unit: 'fF', numeric: true },
      { label: 'Edge' },
      { label: 'Net' },
    ],
    rows: criticalPath.map(({ net, cell, edge, arrivalNs, slewNs, loadFf }, step) => [
      { text: cell ?? '(input)', code: true },
      { ...nanoseconds(delays[step]), bar: Math.round((100 * delays[step]) / Math.max(...delays)) },
      nanoseconds(arrivalNs),
      nanoseconds(slewNs),
      { text: loadFf.toFixed(1), value: loadFf },
      { text: edge },
      { text: net, code: true },
    ]),
    most: 40,
    empty: 'No output depends on an input.',
  });
}

function counterexampleTable(screen: Screen, { inputNames, vectors }: Counterexample): object {
  const isClocked = vectors.length > 1;
  return table(screen, {
    id: 'counterexample',
    title: 'Counterexample',
    empty: 'No input vector shows this fault.',
    hint: isClocked
      ? `One digit for each of ${vectors.length} clock cycles; the output is wrong in the last`
      : undefined,
    columns: [{ label: 'Input' }, { label: isClocked ? 'Values' : 'Value' }],
    rows: (vectors.length > 0 ? inputNames : []).map((name, input) => [
      { text: name, code: true },
      { text: vectors.map((vector) => vector[input]).join(' '), code: true },
    ]),
  });
}
