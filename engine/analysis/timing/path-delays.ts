import { FALL, RISE } from '../../design/library-cell.ts';
import { requireMapped } from '../../design/mapped.ts';
import { NONE } from '../../design/model.ts';
import { NO_PATH, type PathDelays } from '../../design/path-delays.ts';
import { Timer } from './timer.ts';

/**
 * The timer's delays at the present slews and loads. Where both edges of an input can cause an output's edge, the
 * slower counts. A path takes at least 1 ps, though a table may say less for a slow input.
 */
export function pathDelaysOf(timer: Timer): PathDelays {
  const { model, conditions } = timer;
  requireMapped(model);
  const { constraints } = conditions;
  // A simulation takes every arc, and changes all inputs at the start of its cycle.
  if (constraints?.cases || constraints?.periodNs !== undefined) {
    const untimed = { ...constraints, cases: undefined, periodNs: undefined };
    const plain = new Timer(model, { ...conditions, constraints: untimed });
    const graph = pathDelaysOf(plain);
    plain.dispose();
    return graph;
  }
  const firstPaths = new Int32Array(model.netCount);
  let pathCount = 0;
  for (let net = 0; net < model.netCount; net++) {
    firstPaths[net] = pathCount;
    if (model.driverCell(net) !== NONE) pathCount += model.inputCount(model.driverCell(net));
  }
  const pathsPs = new Int32Array(2 * pathCount).fill(NO_PATH);
  for (let net = 0; net < model.netCount; net++) {
    for (const arc of timer.arcsInto(net)) {
      const slot = 2 * (firstPaths[net] + arc.input) + arc.outputEdge;
      pathsPs[slot] = Math.max(pathsPs[slot], 1, Math.round(1000 * timer.arcDelayNs(net, arc)));
    }
  }
  const inputArrivalsPs = new Int32Array(2 * model.inputs.length);
  for (const net of model.inputs) {
    for (const edge of [RISE, FALL] as const) {
      inputArrivalsPs[2 * net + edge] = Math.max(0, Math.round(1000 * timer.arrivalNs(net, edge)));
    }
  }
  return { firstPaths, pathsPs, inputArrivalsPs };
}
