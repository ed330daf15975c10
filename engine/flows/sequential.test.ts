import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeVerilog } from '../formats/verilog/write.ts';
import { readCircuit } from '../frontend/circuit.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { readText } from '../reading/text.ts';
import { needData, needTools, runTool, scratchFolder } from '../testing/judges.ts';
import { sky130 } from '../testing/netlists.ts';
import { synthesize } from './synthesize.ts';

const SAMPLE = ['bbara', 'dk16', 'ex4', 'lion9', 'opus', 'shiftreg'];
const CYCLES = 1000;

/** ABC writes the source as Verilog, with the clock first and the initial values of its latches. */
function testBench(inputs, outputs) {
  const bits = (bus, count) => Array.from({ length: count }, (_, bit) => `${bus}[${bit}]`).join(', ');
  return `module bench;
    reg clock = 0; reg [${inputs - 1}:0] in; wire [${outputs - 1}:0] expected, found; integer cycle, same = 0;
    source a (clock, ${bits('in', inputs)}, ${bits('expected', outputs)});
    netlist b (${bits('in', inputs)}, ${bits('found', outputs)}, clock);
    initial begin
      for (cycle = 0; cycle < ${CYCLES}; cycle = cycle + 1) begin
        in = $random; #1 same = same + (expected === found && ^found !== 1'bx); clock = 1; #1 clock = 0;
      end
      $display("same %0d", same);
    end
  endmodule`;
}

test('Icarus finds sequential netlists equal to their sources, with cell models from Yosys', async (context) => {
  needTools(context, 'iverilog', 'vvp', 'yosys', 'berkeley-abc');
  const spec = sky130(context);
  const folder = scratchFolder();
  const rewrite = (file, edit) => writeFileSync(join(folder, file), edit(readFileSync(join(folder, file), 'utf8')));
  writeFileSync(join(folder, 'cells.lib'), readText(spec.liberty[0]));
  runTool('yosys', ['-qp', 'read_liberty -ignore_miss_func cells.lib; write_verilog -noattr cells.v'], folder);
  rewrite('cells.v', (text) => text.replace(/reg (\w+);/g, 'reg $1 = 0;'));
  for (const name of SAMPLE) {
    const file = needData(context, `benchmarks/hdl-benchmarks/mcnc/Sequential/Blif/${name}.blif`);
    const source = readCircuit(file);
    const { netlist } = await synthesize(source, loadConditions(spec), { effort: 'low' });
    writeFileSync(join(folder, 'netlist.v'), writeVerilog(netlist).replace(/module \S+/, 'module netlist'));
    runTool('berkeley-abc', ['-c', `read ${file}; write_verilog source.v`], folder);
    rewrite('source.v', (text) => text.replace(/module \S+/, 'module source'));
    writeFileSync(join(folder, 'bench.v'), testBench(source.inputs.length, source.outputs.length));
    runTool('iverilog', ['-s', 'bench', '-o', 'bench', 'bench.v', 'source.v', 'netlist.v', 'cells.v'], folder);
    expect(runTool('vvp', ['bench'], folder), name).toContain(`same ${CYCLES}`);
  }
});
