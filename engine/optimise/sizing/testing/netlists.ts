import type { Conditions } from '../../../design/conditions.ts';
import type { Model } from '../../../design/model.ts';
import { parseCircuit } from '../../../frontend/circuit.ts';
import { loadConditions } from '../../../frontend/load-conditions.ts';
import { range } from '../../../support/arrays.ts';
import { Random } from '../../../support/random.ts';

export const builtIn: Conditions = loadConditions({ dontUse: ['*_HVT'] });

export function netlistOf(verilog: string, { library }: Conditions = builtIn): Model {
  return parseCircuit(verilog, 'test.v', { library });
}

/** One instance of a built-in cell, connected by position. */
export function instance(type: string, name: string, nets: readonly string[]): string {
  const cell = builtIn.library.cells.get(type);
  const pins = [...(cell?.inputs ?? []), ...(cell?.outputs ?? [])];
  return `${type} ${name} (${pins.map((pin, k) => `.${pin.name}(${nets[k]})`).join(', ')});`;
}

export function moduleOf(inputs: readonly string[], outputs: readonly string[], body: readonly string[]): Model {
  const ports = [...inputs.map((name) => `input ${name}`), ...outputs.map((name) => `output ${name}`)];
  return netlistOf(`module top (${ports.join(', ')});\n${body.join('\n')}\nendmodule\n`);
}

/** A flip-flop whose pins are in the library's order. */
export function flipFlop(name: string, data: string, output: string): string {
  const clockInput = builtIn.library.cells.get('DFF_X1')?.storage?.clockInput;
  return instance('DFF_X1', name, clockInput === 0 ? ['clk', data, output] : [data, 'clk', output]);
}

const TYPES = ['INV', 'BUF', 'NAND2', 'NOR2', 'NAND3', 'AOI21', 'OAI22', 'XOR2', 'AND2', 'MUX2'];

/** Named gates in random sizes, with some constant pins and, if asked, flip-flops. Unread nets are outputs. */
export function randomNetlist(seed: number, gates: number, hasRegisters = false): Model {
  const random = new Random(seed);
  const inputs = range(5).map((bit) => `i${bit}`);
  const nets = [...inputs];
  const read = new Set<string>();
  const pick = (): string => {
    const net = random.pick(random.below(3) === 0 ? nets : nets.slice(-5));
    read.add(net);
    return net;
  };
  const body = range(gates).map((gate) => {
    const type = `${random.pick(TYPES)}_X${random.pick([1, 1, 2, 4])}`;
    const sources = range(builtIn.library.cells.get(type)?.inputs.length ?? 0).map((pin) =>
      pin > 0 && random.below(25) === 0 ? "1'b1" : pick(),
    );
    const isRegister = hasRegisters && gate % 6 === 3;
    nets.push(`n${gate}`);
    return isRegister
      ? flipFlop(`g${gate}`, sources[0], `n${gate}`)
      : instance(type, `g${gate}`, [...sources, `n${gate}`]);
  });
  const outputs = nets.slice(inputs.length).filter((net, gate) => !read.has(net) || gate % 7 === 0);
  return moduleOf(hasRegisters ? [...inputs, 'clk'] : inputs, outputs, body);
}

/** One gate that drives `fanout` inverters, each an output. */
export function fanoutNetlist(fanout: number, driver = 'NOR2_X1'): Model {
  const outputs = range(fanout).map((bit) => `y${bit}`);
  const sinks = outputs.map((output, bit) => instance('INV_X1', `sink${bit}`, ['n', output]));
  return moduleOf(['a', 'b'], outputs, [instance(driver, 'driver', ['a', 'b', 'n']), ...sinks]);
}

export function typesOf(netlist: Model): Map<string | undefined, string | undefined> {
  return new Map(netlist.cells().map((cell) => [netlist.cellName(cell), netlist.libraryCell(cell)?.name]));
}
