import { InputError } from '../support/errors.ts';
import { holdsState } from './master.ts';
import { type Model, NONE } from './model.ts';

const UNSEEN = 0;
const OPEN = 1;
const DONE = 2;
const MAX_NETS_NAMED = 12;

/**
 * Every cell, after the cells that drive it. Paths are cut at registers, which may so stand before their drivers.
 * A combinational loop is an error that names its nets.
 */
export function topologicalOrder(model: Model): Int32Array {
  const order = new Int32Array(model.cellCount);
  const state = new Uint8Array(model.cellCount);
  const nextInput = new Int32Array(model.cellCount);
  const path: number[] = [];
  let count = 0;
  for (let root = 0; root < model.cellCount; root++) {
    if (state[root] !== UNSEEN || !model.hasCell(root)) continue;
    path.push(root);
    while (path.length > 0) {
      const cell = path[path.length - 1];
      state[cell] = OPEN;
      if (nextInput[cell] === model.inputCount(cell) || holdsState(model.master(cell))) {
        state[cell] = DONE;
        order[count++] = cell;
        path.pop();
        continue;
      }
      const net = model.inputNet(cell, nextInput[cell]++);
      const driver = net === NONE ? NONE : model.driverCell(net);
      if (driver === NONE || state[driver] === DONE) continue;
      if (state[driver] === OPEN) throw loopError(model, path.slice(path.indexOf(driver)), nextInput);
      path.push(driver);
    }
  }
  return order.subarray(0, count);
}

function loopError(model: Model, loop: readonly number[], nextInput: Int32Array): InputError {
  const all = loop.map((cell) => model.inputNet(cell, nextInput[cell] - 1)).reverse();
  const named = all.filter((net) => model.netName(net) !== undefined);
  const nets = (named.length > 0 ? named : all).map((net) => model.describeNet(net));
  const shown = nets.length > MAX_NETS_NAMED ? [...nets.slice(0, MAX_NETS_NAMED), '…'] : [...nets, nets[0]];
  return new InputError(`combinational loop through ${shown.join(' → ')}`, model.locationOf(loop[0]));
}
