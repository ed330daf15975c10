import { expect, test } from 'vitest';
import { EDGES } from '../../design/library-cell.ts';
import { topologicalOrder } from '../../design/order.ts';
import { lookUp } from '../../library/table.ts';
import { builtIn } from '../../testing/netlists.ts';
import { boundaryOf } from './boundary.ts';
import { CLOCKED, domains, SDC_CASES, under } from './testing/constrained.ts';
import { Timer } from './timer.ts';

/** By endpoint: the longest path by the boundary's offsets and the timer's delays, less the true one. */
function errorsNs(sdc) {
  const model = domains();
  const timer = new Timer(model, under(sdc, model));
  const boundary = boundaryOf(model, timer.conditions);
  const arrivalsNs = new Float64Array(2 * model.netCount).fill(-Infinity);
  const { graph } = timer.inspect();
  for (const point of graph.drivesNs.keys())
    arrivalsNs[point] = boundary.inputs[point >> 1].startNs + graph.drivesNs[point];
  const ends = boundary.outputs.map(({ downstreamDelayNs }, bit) => [model.outputs[bit], () => downstreamDelayNs]);
  for (const cell of topologicalOrder(model)) {
    const net = model.outputNet(cell);
    const register = model.libraryCell(cell).storage && boundary.register(cell);
    const data = model.inputNet(cell, 0);
    if (register) ends.push([data, (edge) => register.captureNs + graph.checkNs(data, model.inputPin(cell, 0), edge)]);
    for (const arc of timer.arcsInto(net)) {
      const startNs = register ? register.launchNs : arrivalsNs[2 * model.inputNet(cell, arc.input) + arc.inputEdge];
      const point = 2 * net + arc.outputEdge;
      arrivalsNs[point] = Math.max(arrivalsNs[point], startNs + timer.arcDelayNs(net, arc));
    }
  }
  return ends.map(([net, tailOf]) => {
    const believedNs = Math.max(...EDGES.map((edge) => arrivalsNs[2 * net + edge] + tailOf(edge)));
    return believedNs - Math.max(...EDGES.map((edge) => timer.endingNs(net, edge))) || 0;
  });
}

test('the boundary never makes a path shorter than it is', () => {
  for (const [name, sdc] of Object.entries(SDC_CASES)) expect(Math.min(...errorsNs(sdc)), name).toBeGreaterThan(-1e-9);
});

test.for([
  '',
  'set_clock_latency 0.2 [get_pins ra1/CK]; set_clock_uncertainty 0.1 [all_clocks]',
  'set_multicycle_path 3 -from ra0; set_false_path -from [get_ports e]',
  'set_multicycle_path 2 -to [get_ports q]; set_false_path -to ra1',
])('and is exact under "%s"', (more) => {
  const errors = errorsNs(`${CLOCKED}set_false_path -from rc0; set_false_path -to rc0\n${more}`);
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-9);
});

test('it gives each port its own drive and load, and the usual ones to the rest', () => {
  const model = domains();
  const { inputs, outputs } = boundaryOf(model, under('set_load 7 y; set_input_transition 0.3 e', model, builtIn));
  expect(outputs.map(({ loadFf }) => loadFf)).toEqual([5, 5, 7, 5, 5]);
  expect(inputs[0]).toEqual({ startNs: 0, driver: builtIn.driver, loadFf: 0 });
  expect(lookUp(inputs.at(-1).driver.outputs[0].arcs[0].slewNs, 0, 50)).toBe(0.3);
});
