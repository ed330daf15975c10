import { DONT_TOUCH } from './attributes.ts';
import { roleOf } from './master.ts';
import { type Model, NONE } from './model.ts';
import { BREAK } from './primitives.ts';

/** Puts a break point between a net and its driver, unless it has one. */
export function breakAfterDriver(model: Model, net: number): void {
  const driver = net === NONE ? NONE : model.driverCell(net);
  if (driver === NONE || roleOf(model.master(driver)) === 'break') return;
  const before = model.addNet(model.netName(net));
  model.connect(model.driverPin(net), before);
  model.addCell(BREAK, [before, net], undefined, model.cellLine(driver));
}

/** Holds each net that is marked to be kept with a break point. */
export function breakKeptNets(model: Model): void {
  for (const net of model.netAttributes.indicesWith(DONT_TOUCH)) breakAfterDriver(model, net);
}
