import { FALL, RISE } from '../../../design/library-cell.ts';
import type { Model } from '../../../design/model.ts';
import { Entity } from '../../../design/model.ts';
import { scalarPorts } from '../../../design/ports.ts';
import { bound } from '../../../design/primitives.ts';
import { linearTable } from '../../../library/table-algebra.ts';
import { range } from '../../../support/arrays.ts';
import { Random } from '../../../support/random.ts';
import { builtIn } from '../../../testing/netlists.ts';
import { ScaledNetlist } from '../scaled-netlist.ts';
import { Scalings } from '../scaling.ts';

/** An inverter or a NOR whose delay is a constant plus resistance times load, by output edge. */
export function toyCell(name: string, { inputs = 1, pinFf = 1, area = 10, resistances = [1, 1], parasiticNs = 0 }) {
  const operands = range(inputs).map((index) => ({ op: 'variable', index }));
  const arcs = range(inputs).flatMap((input) =>
    [RISE, FALL].map((outputEdge) => ({
      input,
      inputEdge: 1 - outputEdge,
      outputEdge,
      delayNs: linearTable(parasiticNs, resistances[outputEdge]),
      slewNs: linearTable(0),
    })),
  );
  const logic = { op: 'not', operand: { op: 'or', operands } };
  return {
    name,
    area,
    leakageUw: 0,
    dontUse: false,
    inputs: range(inputs).map((k) => ({
      name: `A${k}`,
      capacitanceFf: pinFf,
      edgeCapacitanceFf: [pinFf, pinFf],
      maxSlewNs: Infinity,
    })),
    outputs: [{ name: 'Y', logic, arcs, energyFj: [], maxLoadFf: Infinity, maxSlewNs: Infinity }],
  };
}

/** Inverters in a row, on generated sizes. Net k + 1 is the output of inverter k. */
export function inverterChain(inverter, length: number, conditions = {}): ScaledNetlist {
  const library = { name: 'toy', voltageV: 1, cells: new Map([[inverter.name, inverter]]) };
  const model = new Entity('chain', scalarPorts(['a'], ['y'])).addModel('netlist');
  model.setOutput(
    0,
    range(length).reduce((net) => model.addGate(bound(inverter), [net]), 0),
  );
  return new ScaledNetlist(
    model,
    { library, loadFf: 0, clockMhz: 100, ...conditions },
    new Scalings(library, 'generator'),
  );
}

const INPUTS = 6;
export const idealInputs = { ...builtIn, driver: undefined };
const generator = new Scalings(builtIn.library, 'generator');

/** Gates that read recent nets at random. Each net that nothing reads is an output, so none of them is idle. */
export function randomGates(seed: number, { gates = 40, registers = 0 } = {}): Model {
  const random = new Random(seed);
  const { families } = generator.catalog;
  const flipFlop = generator.catalog
    .storageCells()
    .find((cell) => cell.storage.trigger === 'rising' && cell.inputs.length === 2);
  const firstGate = INPUTS + registers;
  const recent = (end: number): number => Math.max(0, end - 1 - random.below(20));
  const drawn = range(gates).map((k) => {
    const { cells, inputCount } = random.pick(families);
    return { cell: cells[0], reads: range(inputCount).map(() => recent(firstGate + k)) };
  });
  const nextStates = range(registers).map(() => recent(firstGate + gates));
  const isRead = new Set([...drawn.flatMap(({ reads }) => reads), ...nextStates]);
  const outputs = range(firstGate + gates).filter((net) => net >= INPUTS && !isRead.has(net));
  const names = (prefix: string, count: number) => range(count).map((k) => `${prefix}${k}`);
  const model = new Entity('top', scalarPorts([...names('a', INPUTS), 'clk'], names('y', outputs.length))).addModel(
    'netlist',
  );
  const nets = [...range(INPUTS), ...names('n', registers + gates).map((name) => model.addNet(name))];
  for (const [k, { cell, reads }] of drawn.entries())
    model.addCell(
      bound(cell),
      [...reads, firstGate + k].map((net) => nets[net]),
    );
  for (const [k, data] of nextStates.entries()) {
    const inputs = flipFlop.inputs.map((_, pin) => (pin === flipFlop.storage.clockInput ? INPUTS : nets[data]));
    model.addCell(bound(flipFlop), [...inputs, nets[INPUTS + k]]);
  }
  for (const [bit, net] of outputs.entries()) model.setOutput(bit, nets[net]);
  return model;
}

/** Random logic on generated sizes, at typical delays and under random wires. */
export function randomScaledNetlist(seed: number, shape = {}): ScaledNetlist {
  const netlist = new ScaledNetlist(randomGates(seed, shape), idealInputs, generator);
  drawWires(netlist, seed);
  return netlist;
}

export function drawWires(netlist: ScaledNetlist, seed: number): void {
  const random = new Random(seed);
  for (const net of netlist.order) netlist.wiresFf[net] = 1 + 10 * random.fraction();
}
