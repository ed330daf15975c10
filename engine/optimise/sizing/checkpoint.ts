import type { Master, Model } from '../../design/model.ts';

/** The cells and connections of a model at one moment. */
export interface Checkpoint {
  readonly masters: readonly (Master | undefined)[];
  readonly nets: readonly Int32Array[];
  readonly outputs: Int32Array;
}

export function checkpointOf(model: Model): Checkpoint {
  const masters = Array.from({ length: model.cellCount }, (_, cell) =>
    model.hasCell(cell) ? model.master(cell) : undefined,
  );
  return { masters, nets: masters.map((_, cell) => model.netsOf(cell)), outputs: model.outputs.slice() };
}

/** Edits only what has changed since. No net may have passed from one driver to another in the meantime. */
export function rollBack(model: Model, { masters, nets, outputs }: Checkpoint): void {
  for (let cell = 0; cell < model.cellCount; cell++) {
    const master = masters[cell];
    if (!master) {
      if (model.hasCell(cell)) model.removeCell(cell);
    } else if (!isAsBefore(model, cell, master, nets[cell])) model.rebind(cell, master, nets[cell]);
  }
  for (const [bit, net] of outputs.entries()) if (model.outputs[bit] !== net) model.setOutput(bit, net);
}

function isAsBefore(model: Model, cell: number, master: Master, nets: Int32Array): boolean {
  if (!model.hasCell(cell) || model.master(cell) !== master) return false;
  return nets.every((net, pin) => model.pinNet(model.inputPin(cell, pin)) === net);
}
