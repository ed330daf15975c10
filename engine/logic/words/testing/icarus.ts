import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import type { Expression, LibraryCell } from '../../../design/library-cell.ts';
import type { Model } from '../../../design/model.ts';
import { bitNames } from '../../../design/ports.ts';
import { folderWith, library } from '../../../formats/testing/circuits.ts';
import { writeVerilog } from '../../../formats/verilog/write.ts';
import { type CircuitOptions, readCircuit } from '../../../frontend/circuit.ts';
import { range } from '../../../support/arrays.ts';
import { Random } from '../../../support/random.ts';
import { needTools, runTool } from '../../../testing/judges.ts';

/** Debian's Yosys starts thirty times as fast as the packaged one, so tests that read many small designs use it. */
export function useInstalledYosys(context): void {
  needTools(context, 'yosys');
  vi.stubEnv('GATEWATCH_YOSYS', 'yosys');
  context.onTestFinished(() => void vi.unstubAllEnvs());
}

export function readRtlText(text: string, options: CircuitOptions = {}): Model {
  return readCircuit(join(folderWith({ 'design.v': text }), 'design.v'), { library, ...options });
}

function textOf(logic: Expression, names: readonly string[]): string {
  if (logic.op === 'constant') return `1'b${Number(logic.value)}`;
  if (logic.op === 'variable') return names[logic.index];
  if (logic.op === 'not') return `(~${textOf(logic.operand, names)})`;
  return `(${logic.operands.map((operand) => textOf(operand, names)).join({ and: '&', or: '|', xor: '^' }[logic.op])})`;
}

/** Storage starts at 0, and acts a moment late, so that no glitch of no width reaches it. */
function cellModel({ name, inputs, outputs, storage }: LibraryCell): string {
  const names = [...inputs.map((pin) => pin.name), 'state'];
  const text = (logic: Expression | undefined): string => (logic ? textOf(logic, names) : "1'b0");
  const lines = outputs.map(({ name: pin, logic, threeState }) =>
    threeState
      ? `assign ${pin} = ${text(threeState.disabled)} ? 1'bz : ${text(threeState.logic)};`
      : `assign ${pin} = ${text(logic)};`,
  );
  if (storage) {
    const clock = `${/falling|low/.test(storage.trigger) ? '~' : ''}${names[storage.clockInput]}`;
    const isLatch = /high|low/.test(storage.trigger);
    lines.unshift(`reg state = 0; wire #1 clock = ${clock}, clear = ${text(storage.clear)}, preset = ${text(storage.preset)};
      wire #2 data = ${text(storage.nextState)};
      always @(${isLatch ? '*' : 'posedge clock or posedge clear or posedge preset'})
        if (clear) state <= 0; else if (preset) state <= 1; else if (clock && $time > 5) state <= data;`);
  }
  const ports = [...inputs.map((pin) => `input ${pin.name}`), ...outputs.map((pin) => `output ${pin.name}`)];
  return `module ${name} (${ports.join(', ')});\n${lines.join('\n')}\nendmodule`;
}

export interface Comparison {
  readonly steps?: number;
  /** Inputs that change apart from the others, so that nothing races. By default, those with `clk` in their names. */
  readonly clocks?: RegExp;
  /** The share of the RTL's output bits that must be other than x. */
  readonly leastKnown?: number;
  /** For Icarus's reading of the RTL. */
  readonly flags?: readonly string[];
}

/**
 * Has Icarus run the RTL, and our Verilog for `netlist`, under the same random inputs. They must agree on every 0, 1
 * and z of the RTL, both after the data change and after the clocks do. Inputs named `rst…` and `set…` are seldom 1.
 */
export function expectSameInIcarus(rtl: string, netlist: Model, comparison: Comparison = {}): void {
  const { steps = 200, clocks = /clk/, leastKnown = 0.5, flags = [] } = comparison;
  const { name, ports, inputNames, outputNames } = netlist.entity;
  const next = { input: 0, output: 0 };
  const connections = ports.map((port) => {
    const low = next[port.direction];
    next[port.direction] += bitNames(port).length;
    return `.${port.name}(${port.direction}s[${next[port.direction] - 1}:${low}])`;
  });
  const vectors = vectorsFor(inputNames, clocks, steps);
  const bench = `module bench; reg [${inputNames.length}:0] vectors [0:${vectors.length - 1}], inputs;
    wire [${outputNames.length - 1}:0] outputs; integer k;
    ${name} dut (${connections.join(', ')});
    initial begin $readmemb("vectors.txt", vectors);
      for (k = 0; k < ${vectors.length}; k = k + 1) begin inputs = vectors[k]; #100 $display("%b", outputs); end
    end endmodule`;
  const cells = new Set(netlist.cells().flatMap((cell) => netlist.libraryCell(cell) ?? []));
  const folder = folderWith({ 'vectors.txt': vectors.join('\n') });
  const [expected, found] = [rtl, writeVerilog(netlist)].map((design, side) => {
    writeFileSync(join(folder, 'all.v'), [bench, ...[...cells].map(cellModel), design].join('\n'));
    runTool('iverilog', ['-g2012', '-s', 'bench', '-o', 'sim', ...(side === 0 ? flags : []), 'all.v'], folder);
    return runTool('vvp', ['-n', 'sim'], folder).trim().split('\n');
  });
  expect(found).toHaveLength(vectors.length);
  const wrong = expected.flatMap((line, step) =>
    [...line].flatMap((digit, at) =>
      digit === 'x' || digit === found[step][at]
        ? []
        : `step ${step}: ${outputNames.at(-1 - at)} is ${found[step][at]}, not ${digit}`,
    ),
  );
  expect(wrong.slice(0, 5)).toEqual([]);
  expect(expected.join('').replaceAll('x', '').length / expected.join('').length).toBeGreaterThanOrEqual(leastKnown);
}

/** The first step resets. Lopsided vectors reach the corners of arithmetic. */
function vectorsFor(inputNames: readonly string[], clocks: RegExp, steps: number): string[] {
  const random = new Random(1);
  const hasClocks = inputNames.some((name) => clocks.test(name));
  const bits = inputNames.map(() => 0);
  return range(steps).map((step) => {
    const odds = random.pick([0.5, 0.5, 0.1, 0.9]);
    for (const [k, name] of inputNames.entries()) {
      if (hasClocks && clocks.test(name) !== (step % 2 === 1)) continue;
      const isControl = /^(rst|set)/.test(name);
      // One control at a time: Verilog's idiom misses the moment at which the stronger of two lets go.
      const isActive =
        step < 8
          ? step >= 2 && name.startsWith('rst')
          : step % 8 === (name.startsWith('rst') ? 0 : 4) && random.below(3) === 0;
      if (isControl) bits[k] = Number(isActive !== name.endsWith('_n'));
      else if (clocks.test(name)) bits[k] = step < 8 || random.below(4) > 0 ? 1 - bits[k] : bits[k];
      else bits[k] = Number(random.fraction() < odds);
    }
    return bits.toReversed().join('');
  });
}
