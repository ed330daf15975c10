import { type Model, NONE } from '../design/model.ts';
import { ZERO } from '../design/primitives.ts';
import type { Source } from '../reading/source.ts';
import { describeLocation, InputError, type SourceLocation } from '../support/errors.ts';

const MAX_NETS_NAMED = 8;

/** Ties every undriven net and open input pin to 0. If an output depends on one, the user must have asked for that. */
export function tieUndriven(model: Model, source: Source): void {
  giveOpenPinsNets(model);
  const undriven: number[] = [];
  for (let net = 0; net < model.netCount; net++) if (!model.isDriven(net)) undriven.push(net);
  if (undriven.length === 0) return;
  const observed = observedNets(model);
  const needed = undriven.filter((net) => observed[net]);
  if (needed.length > 0 && !source.options.tieUndriven) {
    const advice = `${source.mayBeCutOff ? 'unless the file is cut off, ' : ''}--tie-undriven ties such nets to 0`;
    const cause = `an output depends on the undriven ${listOf(model, needed)}; ${advice}`;
    throw new InputError(cause, placeOfUse(model, needed[0], source));
  }
  const place = describeLocation(placeOfUse(model, undriven[0], source));
  source.options.onNote?.(`${place}: tied the undriven ${listOf(model, undriven)} to 0`);
  for (const net of undriven) model.addCell(ZERO, [net]);
}

function giveOpenPinsNets(model: Model): void {
  for (let cell = 0; cell < model.cellCount; cell++) {
    for (let input = 0; input < model.inputCount(cell); input++) {
      if (model.inputNet(cell, input) !== NONE) continue;
      // An open clock pin stands for the implicit clock.
      if (input === 1 && model.master(cell).kind === 'register') continue;
      const libraryCell = model.libraryCell(cell);
      const name = `${model.cellName(cell) ?? libraryCell?.name ?? `#${cell}`}/${libraryCell?.inputs[input].name ?? input}`;
      model.connect(model.inputPin(cell, input), model.addNet(name));
    }
  }
}

/** Marks the nets that reach an output, through registers too. */
function observedNets(model: Model): Uint8Array {
  const observed = new Uint8Array(model.netCount);
  const pending = Array.from(model.outputs);
  while (pending.length > 0) {
    const net = pending.pop() as number;
    if (net === NONE || observed[net]) continue;
    observed[net] = 1;
    const cell = model.driverCell(net);
    if (cell === NONE) continue;
    for (let input = 0; input < model.inputCount(cell); input++) pending.push(model.inputNet(cell, input));
  }
  return observed;
}

function listOf(model: Model, nets: readonly number[]): string {
  const names = nets.slice(0, MAX_NETS_NAMED).map((net) => model.describeNet(net));
  const rest = nets.length > MAX_NETS_NAMED ? ` and ${nets.length - MAX_NETS_NAMED} more` : '';
  return `${nets.length === 1 ? 'net' : 'nets'} ${names.join(', ')}${rest}`;
}

function placeOfUse(model: Model, net: number, { file }: Source): SourceLocation {
  const firstUse = model.sinks(net).at(-1);
  return firstUse === undefined ? { file } : model.locationOf(model.pinCell(firstUse));
}
