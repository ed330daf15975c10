import type { Conditions } from '../../../engine/design/conditions.ts';
import { loadConditions } from '../../../engine/frontend/load-conditions.ts';
import { type PreparedCase, prepareCases } from '../../../suites/prepare.ts';
import { loadSuite } from '../../../suites/suite.ts';

/** Cases of the suite `headline`; without names, all of them. */
export function headlineCases(only: readonly string[]): Promise<PreparedCase[]> {
  return prepareCases(loadSuite('headline'), { only });
}

/** sky130hd, with that suite's driver and load. */
export async function headlineConditions(): Promise<Conditions> {
  const [{ conditions }] = await headlineCases(['rom7x9']);
  return loadConditions(conditions);
}
