import { Entity, type Model, NONE } from '../design/model.ts';
import { bound, ONE, ZERO } from '../design/primitives.ts';
import type { Catalog } from '../library/catalog.ts';
import { FALSE, TRUE } from '../logic/aig.ts';
import {
  addPortsAndMacros,
  addSourceNets,
  circuitEntityOf,
  type LogicNetwork,
  registerOutputsOf,
} from '../logic/network.ts';
import { bindRegisters, type RegisterBinding } from './registers.ts';

/** The ports, macros and registers of a netlist, around the gates that a mapper chooses. */
export class NetlistFrame {
  /** For each input of the AIG, the literal that a port or a register gives without a gate. */
  readonly freeLiterals: readonly number[];
  /** The literals that outputs and registers need, and for each, the output of the AIG that it is or negates. */
  readonly roots: readonly number[];
  readonly rootOutputs: readonly number[];
  private readonly network: LogicNetwork;
  private readonly catalog: Catalog;
  private readonly bindings: readonly RegisterBinding[];

  constructor(network: LogicNetwork, catalog: Catalog) {
    const { aig, entity, registers } = network;
    const places = registerOutputsOf(network);
    const bindings = bindRegisters(
      catalog,
      registers.map((register, k) => ({
        register,
        clockPhase: aig.outputs[places[k].clock] & 1,
        controls: [0, 1].map((control) => (aig.outputs[places[k].controls[control]] ?? FALSE) !== FALSE),
      })),
    );
    this.network = network;
    this.catalog = catalog;
    this.bindings = bindings;
    this.freeLiterals = aig
      .inputLiterals()
      .map((literal, input) => literal ^ (bindings[input - entity.inputNames.length]?.outputPhase ?? 0));
    const needs = [
      ...entity.outputNames.map((_, output) => ({ output, phase: 0 })),
      ...bindings.map(({ dataPhase }, k) => ({ output: places[k].data, phase: dataPhase })),
      ...bindings.map(({ clockPhase }, k) => ({ output: places[k].clock, phase: clockPhase })),
      ...bindings.flatMap(({ controls }, k) =>
        controls.map(({ control, phase }) => ({ output: places[k].controls[control], phase })),
      ),
    ];
    this.rootOutputs = needs.map(({ output }) => output);
    this.roots = needs.map(({ output, phase }) => aig.outputs[output] ^ phase);
  }

  /** `addGates` gets the net of each literal, NONE so far for all but the free ones, and must fill in the roots. */
  build(addGates: (netlist: Model, nets: Int32Array) => void): Model {
    const { aig, entity, registers } = this.network;
    const own = circuitEntityOf(this.network);
    const netlist = (registers.some((register) => register.implicitClock) ? withClockPort(own) : own).addModel(
      'netlist',
    );
    const nets = new Int32Array(2 * aig.nodeCount).fill(NONE);
    const sources = addSourceNets(netlist, this.network, own.inputNames.length);
    const states = sources.slice(entity.inputNames.length);
    for (const [input, literal] of this.freeLiterals.entries()) nets[literal] = sources[input];
    addGates(netlist, nets);

    const netOf = (literal: number): number => {
      if (nets[literal] === NONE && literal <= TRUE)
        nets[literal] = netlist.addGate(literal === FALSE ? ZERO : ONE, []);
      return nets[literal];
    };
    const implicitClocks = [netlist.inputs.length - 1];
    const implicitClock = (phase: number): number => {
      implicitClocks[phase] ??= netlist.addGate(bound(this.catalog.inverter.cells[0]), [implicitClocks[0]]);
      return implicitClocks[phase];
    };
    const outputCount = entity.outputNames.length;
    addPortsAndMacros(netlist, this.network, sources, (output) => netOf(this.roots[output]));
    let firstControl = outputCount + 2 * registers.length;
    for (const [k, { cell, dataInput, clockInput, clockPhase, controls, ties, output }] of this.bindings.entries()) {
      const clock = registers[k].implicitClock
        ? implicitClock(clockPhase)
        : netOf(this.roots[outputCount + registers.length + k]);
      const inputs = cell.inputs.map((_, input) => {
        const control = controls.findIndex((pin) => pin.input === input);
        if (control >= 0) return netOf(this.roots[firstControl + control]);
        return input === clockInput
          ? clock
          : netOf(input === dataInput ? this.roots[outputCount + k] : (ties >> input) & 1);
      });
      firstControl += controls.length;
      netlist.addCell(bound(cell), [...inputs, ...cell.outputs.map((_, pin) => (pin === output ? states[k] : NONE))]);
    }
    return netlist;
  }
}

function withClockPort({ name, ports }: Entity): Entity {
  let clock = 'clk';
  while (ports.some((port) => port.name === clock)) clock += '_';
  return new Entity(name, [...ports, { name: clock, direction: 'input' }]);
}
