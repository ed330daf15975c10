import type { Conditions } from '../design/conditions.ts';
import { Entity, type Model, NONE } from '../design/model.ts';
import { scalarPorts } from '../design/ports.ts';
import { bound } from '../design/primitives.ts';
import { type ConditionSpec, loadConditions } from '../frontend/load-conditions.ts';
import { Catalog, symmetriesOf } from '../library/catalog.ts';
import { type LogicNetwork, modelOf } from '../logic/network.ts';
import { mapNetwork } from '../mapping/map.ts';
import { allSinks, insertBuffer, isBuffer, removeBuffer } from '../optimise/sizing/buffer-edits.ts';
import { range } from '../support/arrays.ts';
import type { Random } from '../support/random.ts';
import { needData, needOsu018 } from './judges.ts';
import { randomAig } from './random-aig.ts';

export const builtIn = loadConditions();

export function sky130(context): ConditionSpec {
  const dontUse = ['*lpflow*', '*probe*', '*dly*', '*sparecell*'];
  return { liberty: [needData(context, 'libraries/sky130hd_tt.lib.gz')], driver: 'sky130_fd_sc_hd__inv_2', dontUse };
}

export function osu018(context): ConditionSpec {
  return { liberty: [needOsu018(context)], driver: 'INVX2' };
}

/** Random logic; its registers have an implicit clock. */
export function randomNetwork(seed: number, { inputs = 6, gates = 40, outputs = 4, registers = 0 } = {}): LogicNetwork {
  const aig = randomAig(seed, inputs + registers, gates, outputs + registers);
  aig.outputs.push(...range(registers).map(() => 0));
  const names = (prefix: string, count: number) => range(count).map((k) => `${prefix}${k}`);
  return {
    entity: new Entity('top', scalarPorts(names('a', inputs), names('y', outputs))),
    aig,
    registers: names('q', registers).map((name) => ({
      name,
      levelSensitive: false,
      implicitClock: true,
      asynchronous: false,
    })),
  };
}

export function randomCircuit(seed: number, shape = {}): Model {
  return modelOf(randomNetwork(seed, shape));
}

export function randomNetlist(seed: number, shape = {}, conditions: Conditions = builtIn): Model {
  return mapNetwork(randomNetwork(seed, shape), conditions);
}

/** Resizes a cell, reorders its pins, or adds or removes a buffer. */
export function editKeepingLogic(netlist: Model, random: Random, conditions: Conditions = builtIn): void {
  const catalog = Catalog.of(conditions.library);
  const cells = netlist.cells().filter((cell) => netlist.libraryCell(cell));
  if (cells.length === 0) return;
  const cell = random.pick(cells);
  const master = netlist.libraryCell(cell);
  const nets = netlist.netsOf(cell);
  const kind = random.below(4);
  if (kind === 0) netlist.rebind(cell, bound(random.pick(catalog.sizesOf(master))));
  else if (kind === 1) {
    const order = random.pick(symmetriesOf(master));
    netlist.rebind(
      cell,
      bound(master),
      nets.map((net, pin) => (pin < order.length ? nets[order[pin]] : net)),
    );
  } else if (isBuffer(netlist, cell, conditions)) removeBuffer(netlist, cell);
  else if (netlist.outputNet(cell) !== NONE) {
    const { pins } = allSinks(netlist, netlist.outputNet(cell));
    const moved = { pins: pins.filter(() => random.below(2) === 0), outputs: random.below(2) === 0 };
    insertBuffer(netlist, netlist.outputNet(cell), [random.pick(catalog.buffer.cells)], moved);
  }
}
