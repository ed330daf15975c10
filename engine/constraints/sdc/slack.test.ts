import { expect, test } from 'vitest';
import { DOMAINS, domains, SDC_CASES, under } from '../../analysis/timing/testing/constrained.ts';
import { openStaSlacks } from '../../analysis/timing/testing/opensta.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { EDGES } from '../../design/library-cell.ts';
import { needTools } from '../../testing/judges.ts';

/** No net of the circuit has two endpoints. */
function slacksOf(sdc) {
  const model = domains();
  const timer = new Timer(model, under(sdc, model));
  const registers = model.cells().filter((cell) => model.libraryCell(cell).storage);
  const ends = [
    ...registers.map((cell) => [`${model.cellName(cell)}/D`, model.inputNet(cell, 0)]),
    ...model.entity.outputNames.map((name, bit) => [name, model.outputs[bit]]),
  ];
  const { periodNs } = timer.conditions.constraints;
  const slacks = ends.map(([name, net]) => [
    name,
    periodNs - Math.max(...EDGES.map((edge) => timer.endingNs(net, edge))),
  ]);
  expect(timer.worstSlackNs()).toBe(Math.min(...slacks.map(([, slackNs]) => slackNs)));
  return new Map(slacks.filter(([, slackNs]) => slackNs < Infinity));
}

test('each kind of constraint gives the slacks of OpenSTA, at every endpoint', (context) => {
  needTools(context, 'sta');
  const cases = Object.entries(SDC_CASES);
  const expected = openStaSlacks(cases.map(([, sdc]) => ({ verilog: DOMAINS, sdc })));
  const differences = cases.flatMap(([name, sdc], k) => {
    const [ours, theirs] = [slacksOf(sdc), expected[k]];
    expect(theirs.size, name).toBeGreaterThan(0);
    if (k > 0) expect(theirs, `${name} changes a slack`).not.toEqual(expected[0]);
    return [...new Set([...ours.keys(), ...theirs.keys()])]
      .filter((end) => !(Math.abs(ours.get(end) - theirs.get(end)) < 1e-4))
      .map((end) => `${name}: ${end} has ${ours.get(end)?.toFixed(5)}, not ${theirs.get(end)}`);
  });
  expect(differences).toEqual([]);
});
