import type { Conditions } from '../../engine/design/conditions.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import type { PreparedCase } from '../../suites/prepare.ts';

let latest: { readonly key: string; readonly conditions: Conditions } | undefined;

/** A suite's cases mostly share their conditions, so the latest are kept. An SDC file is not yet applied. */
export function conditionsOf({ conditions: spec, libraryHash, extrasHash }: PreparedCase): Conditions {
  const key = JSON.stringify([spec, libraryHash, extrasHash]);
  if (latest?.key !== key) latest = { key, conditions: loadConditions(spec) };
  return latest.conditions;
}
