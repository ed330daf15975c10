import { expect, it } from 'vitest';
import { Timer } from '../analysis/timing/timer.ts';
import { FALL } from '../design/library-cell.ts';
import { parseCircuit } from '../frontend/circuit.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { networkOf } from '../logic/lower.ts';
import { timedNnigOf } from './nnig.ts';

it('annotates each gate with its probability, its toggles and its falling delay', () => {
  const conditions = { ...loadConditions(), driver: undefined };
  const network = networkOf(parseCircuit('.inputs a b\n.outputs y\n.names a b y\n11 0\n', 'nand.blif'));
  const { gates, netlist } = timedNnigOf(network, conditions, { inputProbabilities: [0.5, 0.4] });
  expect(gates).toEqual([
    {
      kind: 'nand',
      fanins: [2, 3],
      probability: expect.closeTo(0.8, 2),
      toggleRate: expect.closeTo(0.32, 2),
      fallDelayNs: expect.closeTo(new Timer(netlist, conditions).arrivalNs(netlist.outputs[0], FALL), 9),
    },
  ]);
});
