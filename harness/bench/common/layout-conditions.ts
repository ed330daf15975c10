import type { Conditions } from '../../../engine/design/conditions.ts';
import { loadConditions } from '../../../engine/frontend/load-conditions.ts';
import { prepareCases } from '../../../suites/prepare.ts';
import { loadSuite } from '../../../suites/suite.ts';

/** sky130hd with its LEF, as in the suite `layout-sky130`. */
export async function layoutConditions(): Promise<Conditions> {
  const [{ conditions }] = await prepareCases(loadSuite('layout-sky130'), { only: ['C432'] });
  return loadConditions(conditions);
}
