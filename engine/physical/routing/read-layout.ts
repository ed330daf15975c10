import type { Conditions } from '../../design/conditions.ts';
import type { Model } from '../../design/model.ts';
import { readDef } from '../../formats/def/read.ts';
import type { ReadOptions } from '../../reading/source.ts';
import { InputError } from '../../support/errors.ts';
import { placementFaults } from '../placement/faults.ts';
import { technologyOf } from '../technology.ts';
import { type RoutingReport, routeGlobally } from './route.ts';

/** The capacities are estimates, so a detailed router may yet find room for this share of the wire. */
const TOLERATED_OVERFLOW = 0.01;
const MAX_FAULTS_NAMED = 5;

/** Gives a netlist the placement in a DEF file, which must be legal, and our own wires. Any in the file are ignored. */
export function routeDef(
  path: string,
  netlist: Model,
  conditions: Conditions,
  options: Pick<ReadOptions, 'onNote'> = {},
): RoutingReport {
  const technology = technologyOf(conditions);
  netlist.placement = readDef(path, netlist, technology, options);
  const faults = placementFaults(netlist, technology);
  if (faults.length === 0) return routeGlobally(netlist, technology);
  const rest = faults.length > MAX_FAULTS_NAMED ? `; and ${faults.length - MAX_FAULTS_NAMED} more` : '';
  throw new InputError(`the placement is not legal: ${faults.slice(0, MAX_FAULTS_NAMED).join('; ')}${rest}`, {
    file: path,
  });
}

/** Undefined if the wires fit, or nearly. */
export function whyUnroutable({ overflowUm, lengthUm }: RoutingReport): string | undefined {
  if (overflowUm <= TOLERATED_OVERFLOW * lengthUm) return undefined;
  return `the layout is too congested to route: ${Math.ceil(overflowUm)} of ${Math.ceil(lengthUm)} µm of wire find no track`;
}
