import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { baselineLogic } from '../../../engine/flows/baseline.ts';
import type { Job } from '../../../engine/flows/flow.ts';
import {
  choosePoint,
  type MappedPoint,
  mappedCurve,
  type Objective,
  REORDERING_SETTINGS,
} from '../../../engine/flows/reordering.ts';
import type { LogicNetwork } from '../../../engine/logic/network.ts';
import { checkEquivalence } from '../../../engine/verify/equivalence.ts';
import { formatTable } from '../../system/terminal/table.ts';
import { circuitNamed } from '../common/circuits.ts';
import type { Row, Table } from './tables.ts';

/** Runs experiments under one set of conditions, and optimises each circuit by the reference script only once. */
export class Laboratory {
  private readonly conditions: Conditions;
  private readonly circuits = new Map<string, { source: Model; network: LogicNetwork }>();

  constructor(conditions: Conditions) {
    this.conditions = conditions;
  }

  async curve(
    circuit: string,
    objective: Objective,
    overrides: Partial<Job>,
  ): Promise<{ job: Job; points: MappedPoint[] }> {
    const known = this.circuits.get(circuit);
    const job = this.jobFor(known?.source ?? (await circuitNamed(circuit)), overrides);
    const network = known?.network ?? baselineLogic(job);
    this.circuits.set(circuit, { source: job.source, network });
    return { job, points: mappedCurve(network, objective, job) };
  }

  /** The table as text: a line for each row, and the mean of each group. */
  async repeat(table: Table): Promise<string> {
    const lines: string[][] = [];
    for (const group of new Set(table.rows.map((row) => row.group))) {
      const results: number[][] = [];
      for (const row of table.rows.filter((candidate) => candidate.group === group)) {
        const changes = await this.repeatRow(table, row);
        results.push(changes);
        lines.push([[group, row.label ?? row.circuit].join(' ').trim(), ...changes.map(formatPercent)]);
      }
      const means = results[0].map(
        (_, column) => results.reduce((total, row) => total + row[column], 0) / results.length,
      );
      lines.push([[group, 'mean'].join(' ').trim(), ...means.map(formatPercent)]);
    }
    const other = table.objective === 'power' ? 'delay' : 'power';
    const columns = (method: string): string[] => [`${method}: estimate`, table.objective, other];
    return formatTable(
      ['', 'thesis', ...columns('its method'), ...(table.publishedOnly ? [] : columns('ours'))],
      lines,
    );
  }

  private async repeatRow({ objective, switching, ...table }: Table, row: Row): Promise<number[]> {
    const { circuit, seed = 1 } = row;
    const settings = { ...table.settings, ...row.settings };
    // The thesis takes the end of its search, with no look at the netlist.
    const published = await this.curve(circuit, objective, {
      seed,
      effort: 'low',
      settings: { ...settings, rules: 'thesis', switching },
    });
    const results = [[published.points[0], published.points[published.points.length - 1]]];
    if (!table.publishedOnly) {
      const { job, points } = await this.curve(circuit, objective, { seed, settings });
      results.push([points[0], choosePoint(points, objective, job)]);
    }
    for (const [, { netlist }] of results) {
      const { status } = checkEquivalence(published.job.source, netlist, { proofEffort: 0 });
      if (status === 'mismatch') throw new Error(`reordering changed the function of ${circuit}`);
    }
    return [row.thesisPercent, ...results.flatMap(([before, after]) => changesOf(objective, before, after))];
  }

  private jobFor(source: Model, overrides: Partial<Job>): Job {
    const fallbacks = Object.entries(REORDERING_SETTINGS).map(([name, { fallback }]) => [name, fallback]);
    return {
      ...{ source, conditions: this.conditions, stimulus: {}, goal: 'balanced', effort: 'normal', seed: 1 },
      ...{ maxDelayNs: Infinity, maxPowerUw: Infinity, stage: (_, step) => step(), note: () => {}, miss: () => {} },
      ...overrides,
      settings: { ...Object.fromEntries(fallbacks), ...overrides.settings },
    };
  }
}

/** In percent: the objective by the search's estimate, the objective as measured, and the other quantity as measured. */
function changesOf(objective: Objective, before: MappedPoint, after: MappedPoint): number[] {
  const figuresOf = ({ estimate, figures }: MappedPoint): number[] =>
    objective === 'power'
      ? [estimate.switching, figures.powerUw, figures.delayNs]
      : [estimate.longestPath, figures.delayNs, figures.powerUw];
  return figuresOf(after).map((value, k) => 100 * (value / figuresOf(before)[k] - 1));
}

function formatPercent(percent: number): string {
  return `${percent >= 0 ? '+' : ''}${percent.toFixed(1)}%`;
}
