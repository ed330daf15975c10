import type { Conditions } from '../../engine/design/conditions.ts';
import { loadConditions } from '../../engine/flows/load-conditions.ts';
import type { PreparedCase } from '../../suites/prepare.ts';

const loaded = new Map<string, Conditions>();

/** Loaded once in each process: a suite's cases share their library. */
export function conditionsOf({ conditions: spec, libraryHash, extrasHash }: PreparedCase): Conditions {
  const key = JSON.stringify([spec, libraryHash, extrasHash]);
  const conditions = loaded.get(key) ?? loadConditions(spec);
  loaded.set(key, conditions);
  return conditions;
}
