import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { synthesize } from '../../flows/synthesize.ts';
import { readCircuit } from '../../frontend/circuit.ts';
import { placementFaults } from '../../physical/placement/faults.ts';
import { technologyOf } from '../../physical/technology.ts';
import { packagePath } from '../../support/package-path.ts';
import { needTools } from '../../testing/judges.ts';
import { builtIn } from '../../testing/netlists.ts';
import { expectSameInIcarus, useInstalledYosys } from './testing/icarus.ts';

test.for(['add_or_load', 'first_of_three', 'count_down', 'exponent_path'])(
  '%s goes from RTL to layout, and Icarus finds the result equal to the RTL',
  { timeout: 120_000 },
  async (name, context) => {
    needTools(context, 'iverilog');
    useInstalledYosys(context);
    const path = packagePath('engine/logic/words/fixtures', `${name}.v`);
    const options = { flow: 'constant-delay', effort: 'low', verify: true };
    const { netlist, notes } = await synthesize(readCircuit(path), builtIn, options);
    expect(placementFaults(netlist, technologyOf(builtIn))).toEqual([]);
    expect(measure(netlist, builtIn).wireLengthUm).toBeGreaterThan(0);
    expect(notes).toContain('the netlist is proved equal to its source');
    expectSameInIcarus(readFileSync(path, 'utf8'), netlist, { steps: 400, leastKnown: 0.99 });
  },
);
