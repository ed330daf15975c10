import { DesignRules } from '../../analysis/timing/constrained/design-rules.ts';
import { SdcObjectIndex } from '../../analysis/timing/constrained/sdc-objects.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { TimingCells } from '../../analysis/timing/timing-cells.ts';
import { type Constraints, registerName } from '../../design/constraints.ts';
import type { Model } from '../../design/model.ts';
import { greedySizer } from '../../methods/greedy-sizing/sizer.ts';
import { jointSizer } from '../../methods/joint-buffering/sizer.ts';
import { sizeNetlist } from '../../optimise/sizing/sizer.ts';
import type { Sizing } from '../../optimise/sizing/sizing.ts';
import { quoted } from '../../reading/source.ts';
import type { Flow, Job } from '../flow.ts';

/**
 * The last step of every flow under constraints. Registers get back the names that the constraints know them by. Most
 * optimisers see the constraints only roughly, so what they leave unmet is repaired under the real timer.
 */
export function finishUnderConstraints(netlist: Model, job: Job, flow: Flow): Model {
  const { conditions, stimulus, goal, maxDelayNs, maxPowerUw, effort, seed } = job;
  const { constraints } = conditions;
  if (!constraints) return netlist;
  nameRegisters(netlist, constraints);
  noteLostObjects(netlist, job, constraints);
  // A layout's own flow has repaired what it could, and knows where cells may go.
  if (flow.meetsConstraints || netlist.placement || isMet(netlist, job, constraints)) return netlist;
  const repair = (sizing: Sizing): void => {
    const isLate = (): boolean => sizing.best.score.delayNs > maxDelayNs;
    if (isLate()) greedySizer({ start: 'given' })(sizing);
    if (isLate()) jointSizer({ effort: effort === 'high' ? 'normal' : 'low', seed })(sizing);
  };
  const request = { conditions, stimulus, goal, maxDelayNs, maxPowerUw };
  return job.stage('repair', () => sizeNetlist(netlist, repair, request).netlist);
}

function isMet(netlist: Model, { conditions, maxDelayNs }: Job, constraints: Constraints): boolean {
  const timer = new Timer(netlist, conditions);
  const holds = timer.delayNs() <= maxDelayNs && new DesignRules(timer, constraints).violations().length === 0;
  timer.dispose();
  return holds;
}

function nameRegisters(netlist: Model, { registers }: Constraints): void {
  for (const cell of netlist.cells()) {
    if (!netlist.libraryCell(cell)?.storage) continue;
    const name = registerName(netlist, cell);
    netlist.setCellName(cell, registers.get(name)?.instance ?? name);
    // A register that drives no named net is known by its cell's name alone.
    if (registerName(netlist, cell) !== name) netlist.setCellName(cell, name);
  }
}

function noteLostObjects(netlist: Model, { conditions, note }: Job, constraints: Constraints): void {
  const { exceptions, cases, objectRules, anchoredCells, wireLoadsFf } = constraints;
  const refs = new SdcObjectIndex(new TimingCells(netlist, conditions.library));
  const named = [
    ...exceptions.flatMap(({ from, throughs, to }) =>
      [from, ...throughs, to].flatMap((selection) => selection?.refs ?? []),
    ),
    ...[...(cases?.constants ?? []), ...objectRules].map(({ ref }) => ref),
    ...Array.from(wireLoadsFf.keys(), (name) => ({ kind: 'net', name }) as const),
  ];
  const cellNames = new Set(netlist.cells().map((cell) => netlist.cellName(cell)));
  const [first, ...others] = new Set([
    ...named.filter((ref) => Object.values(refs.placesOf(ref)).flat().length === 0).map(({ name }) => name),
    ...[...anchoredCells].filter((name) => !cellNames.has(name)),
  ]);
  if (first === undefined) return;
  const lost = quoted(first) + (others.length > 0 ? ` and ${others.length} more` : '');
  note(`${constraints.file} names what synthesis has dissolved, so constraints on it no longer apply: ${lost}`);
}
