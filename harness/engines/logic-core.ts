import type { Conditions } from '../../engine/design/conditions.ts';
import { holdsState } from '../../engine/design/master.ts';
import { Entity, type Model, NONE } from '../../engine/design/model.ts';
import { scalarPorts } from '../../engine/design/ports.ts';
import { type Gate, ZERO } from '../../engine/design/primitives.ts';
import { Catalog } from '../../engine/library/catalog.ts';
import { isNegated, TRUE } from '../../engine/logic/aig.ts';
import { networkToMap } from '../../engine/logic/lower.ts';
import { modelOf } from '../../engine/logic/network.ts';
import { NetlistFrame } from '../../engine/mapping/netlist-frame.ts';
import { range } from '../../engine/support/arrays.ts';
import { InputError } from '../../engine/support/errors.ts';

/**
 * A circuit's combinational logic with the ports `i0…` and `o0…`. That is all that ABC and Yosys see, so they cannot
 * stumble over names, `.exdc`, a port that is both input and output, clocks or initial values.
 */
export interface LogicCore {
  readonly logic: Model;
  /** The source's netlist, from a mapped netlist of `logic`. */
  complete(mapped: Model): Model;
}

const NOT: Gate = { kind: 'and', inputCount: 1, inverted: true };

export function logicCoreOf(source: Model, conditions: Conditions): LogicCore {
  const isPlain = source.cells().every((cell) => !source.libraryCell(cell) && !holdsState(source.master(cell)));
  return isPlain ? plainCore(source) : coreBetweenRegisters(source, conditions);
}

/** The source's own covers go to the tool, which then starts where it would have started from the file. */
function plainCore(source: Model): LogicCore {
  return {
    logic: numbered(source, []),
    complete(mapped) {
      const netlist = source.entity.addModel('netlist');
      const outputs = graftNumbered(netlist, mapped, netlist.inputs, netlist.outputs.length);
      for (const [bit, net] of outputs.entries()) netlist.setOutput(bit, net);
      return netlist;
    },
  };
}

function coreBetweenRegisters(source: Model, conditions: Conditions): LogicCore {
  const network = networkToMap(source);
  const frame = new NetlistFrame(network, Catalog.of(conditions.library));
  const free = new Set(frame.freeLiterals);
  const roots = [...new Set(frame.roots)].filter((literal) => literal > TRUE && !free.has(literal));
  // The frame has taken what it needs of the outputs.
  network.aig.outputs.length = 0;
  for (const root of roots) network.aig.outputs.push(root);
  const cut = modelOf({ entity: numberedEntity(free.size, roots.length), aig: network.aig, registers: [] });
  return {
    logic: numbered(cut, frame.freeLiterals.map(isNegated)),
    complete: (mapped) =>
      frame.build((netlist, nets) => {
        const inputs = frame.freeLiterals.map((literal) => nets[literal]);
        for (const [at, net] of graftNumbered(netlist, mapped, inputs, roots.length).entries()) nets[roots[at]] = net;
      }),
  };
}

function numberedEntity(inputs: number, outputs: number): Entity {
  const names = (prefix: string, count: number): string[] => range(count).map((at) => prefix + at);
  return new Entity('core', scalarPorts(names('i', inputs), names('o', outputs)));
}

/** ABC refuses a circuit without inputs or outputs, so there is always one of each. */
function numbered(model: Model, isInputNegated: readonly boolean[]): Model {
  const core = numberedEntity(model.inputs.length || 1, model.outputs.length || 1).addModel('logic');
  const inputs = Array.from(model.inputs, (net) => (isInputNegated[net] ? core.addGate(NOT, [net]) : net));
  const outputs = graft(core, model, inputs);
  for (const bit of core.outputs.keys()) core.setOutput(bit, outputs[bit] ?? core.addGate(ZERO, []));
  return core;
}

/** By name, because Yosys sorts the ports. */
function graftNumbered(target: Model, mapped: Model, inputs: ArrayLike<number>, outputCount: number): number[] {
  const { inputNames, outputNames } = mapped.entity;
  bypassFeedThroughBuffers(mapped);
  if (outputCount === 0) return [];
  const nets = graft(
    target,
    mapped,
    inputNames.map((name) => inputs[Number(name.slice(1))] ?? NONE),
  );
  const netOfName = new Map(outputNames.map((name, bit) => [name, nets[bit]]));
  return range(outputCount).map((at) => {
    const net = netOfName.get(`o${at}`);
    if (net === undefined) throw new InputError(`the script lost or renamed the output o${at}`);
    return net;
  });
}

/** ABC puts a buffer between an input and an output that a wire can join. It would count against ABC unfairly. */
function bypassFeedThroughBuffers(mapped: Model): void {
  for (const [bit, net] of mapped.outputs.entries()) {
    const cell = mapped.driverCell(net);
    const master = cell === NONE ? undefined : mapped.libraryCell(cell);
    const isBuffer = master?.inputs.length === 1 && master.outputs[0].logic?.op === 'variable';
    if (!isBuffer || !mapped.isInput(mapped.inputNet(cell, 0)) || mapped.firstSink(net) !== NONE) continue;
    mapped.setOutput(bit, mapped.inputNet(cell, 0));
    if (mapped.outputPortCount(net) === 0) mapped.removeCell(cell);
  }
}

/** Copies the cells of `part` into `target`, on these nets for its inputs, and returns the nets of its outputs. */
function graft(target: Model, part: Model, inputs: readonly number[]): number[] {
  const nets = [...inputs];
  const netOf = (net: number): number => {
    if (net !== NONE) nets[net] ??= target.addNet();
    return nets[net] ?? NONE;
  };
  for (const cell of part.cells()) target.addCell(part.master(cell), part.netsOf(cell).map(netOf));
  return Array.from(part.outputs, netOf);
}
