import type { Figures } from '../../engine/design/figures.ts';
import { roundToDigits } from '../../harness/records/format.ts';
import type { Check, PassedCase } from '../../harness/records/run-record.ts';
import type { NameNumbering } from './numbering.ts';

/** Details are most of a site's bytes, so they are rounded, and their names are indices into `names`. */
export interface DetailsChunk {
  readonly names: readonly string[];
  readonly cases: readonly PackedCase[];
}

export type PackedCase = readonly [
  circuit: number,
  check: readonly [proved: number, golden: number, vectors: number],
  peakMemoryMb: number | null,
  stages: readonly (readonly [name: number, ms: number])[],
  /** A netlist is packed once: in any other snapshot, this is the number of the snapshot that holds it. */
  netlist: PackedNetlist | number,
  drawing?: number,
];

export type PackedNetlist = readonly [
  parts: readonly [switchingUw: number, internalUw: number, leakageUw: number, glitchUw: number | null],
  cells: readonly (readonly [cell: number, count: number, area: number, powerUw: number])[],
  path: readonly (readonly [net: number, cell: number, rise: number, arrivalNs: number, slewNs: number, fF: number])[],
  /** Both only of a design that has a clock, or several modules. */
  groups?: readonly (readonly [name: number, powerUw: number])[],
  modules?: readonly (readonly [path: number, area: number, powerUw: number])[],
];

export interface CaseDetails
  extends Pick<
    Figures,
    'switchingUw' | 'internalUw' | 'leakageUw' | 'glitchUw' | 'cellUsage' | 'criticalPath' | 'modules'
  > {
  readonly groups?: ReadonlyMap<string, number>;
  readonly check: Check;
  readonly peakMemoryMb: number | null;
  readonly stagesMs: ReadonlyMap<string, number>;
  /** The number of its layout's chunk, if the site has one. */
  readonly drawing: number | undefined;
}

const NO_CELL = -1;
const round = (value: number): number => roundToDigits(value, 5);

/** Results of one case that agree in this have the same details. */
export function netlistIdentity({ key, netlist, drawing, figures }: PassedCase): string {
  return [key, netlist, drawing, figures?.powerUw, figures?.glitchUw].join();
}

export function packNetlist(
  figures: Pick<Figures, (keyof CaseDetails & keyof Figures) | 'groupsUw'>,
  names: NameNumbering,
): PackedNetlist {
  const { switchingUw, internalUw, leakageUw, glitchUw, groupsUw, modules = [] } = figures;
  const packed: PackedNetlist = [
    [round(switchingUw), round(internalUw), round(leakageUw), glitchUw === undefined ? null : round(glitchUw)],
    figures.cellUsage.map(({ cell, count, area, powerUw }) => [names.of(cell), count, round(area), round(powerUw)]),
    figures.criticalPath.map((step) => [
      names.of(step.net),
      step.cell === undefined ? NO_CELL : names.of(step.cell),
      Number(step.edge === 'rise'),
      round(step.arrivalNs),
      round(step.slewNs),
      round(step.loadFf),
    ]),
  ];
  if (!groupsUw?.clock && modules.length < 2) return packed;
  return [
    packed[0],
    packed[1],
    packed[2],
    Object.entries({ ...groupsUw }).map(([name, powerUw]) => [names.of(name), round(powerUw)]),
    modules.map(({ path, area, powerUw }) => [names.of(path), round(area), round(powerUw)]),
  ];
}

interface CasePacking {
  readonly circuit: number;
  readonly netlist: PackedNetlist | number;
  readonly drawing: number | undefined;
  readonly names: NameNumbering;
}

export function packCase({ check, cost }: PassedCase, { circuit, netlist, drawing, names }: CasePacking): PackedCase {
  const packed = [
    circuit,
    [Number(check.strength === 'proved'), Number(check.against === 'golden'), check.vectors],
    cost.peakMemoryMb === null ? null : round(cost.peakMemoryMb),
    Object.entries(cost.stagesMs).map(([stage, ms]) => [names.of(stage), round(ms)] as const),
    netlist,
  ] as const;
  return drawing === undefined ? packed : [...packed, drawing];
}

/** Undefined where the case did not pass. */
export async function unpackDetails(
  circuit: number,
  snapshot: number,
  load: (snapshot: number) => Promise<DetailsChunk>,
): Promise<CaseDetails | undefined> {
  const caseIn = ({ cases }: DetailsChunk): PackedCase | undefined => cases.find(([number]) => number === circuit);
  const own = await load(snapshot);
  const packed = caseIn(own);
  if (!packed) return undefined;
  const [, [proved, golden, vectors], peakMemoryMb, stages, netlist, drawing] = packed;
  const holder = typeof netlist === 'number' ? await load(netlist) : own;
  const [[switchingUw, internalUw, leakageUw, glitchUw], cells, path, groups, modules] = (
    caseIn(holder) as PackedCase
  )[4] as PackedNetlist;
  return {
    check: { strength: proved ? 'proved' : 'simulated', against: golden ? 'golden' : 'source', vectors },
    peakMemoryMb,
    drawing,
    stagesMs: new Map(stages.map(([stage, ms]) => [own.names[stage], ms])),
    switchingUw,
    internalUw,
    leakageUw,
    glitchUw: glitchUw ?? undefined,
    groups: groups && new Map(groups.map(([name, powerUw]) => [holder.names[name], powerUw])),
    modules: modules?.map(([name, area, powerUw]) => ({ path: holder.names[name], area, powerUw })),
    cellUsage: cells.map(([cell, count, area, powerUw]) => ({ cell: holder.names[cell], count, area, powerUw })),
    criticalPath: path.map(([net, cell, rise, arrivalNs, slewNs, loadFf]) => ({
      net: holder.names[net],
      cell: cell === NO_CELL ? undefined : holder.names[cell],
      edge: rise ? 'rise' : 'fall',
      arrivalNs,
      slewNs,
      loadFf,
    })),
  };
}
