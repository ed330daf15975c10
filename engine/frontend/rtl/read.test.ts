import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { instancesOf } from '../../design/hierarchy.ts';
import { library, tableOf, tablesOf } from '../../formats/testing/circuits.ts';
import { useInstalledYosys } from '../../logic/words/testing/icarus.ts';
import { scratchFolder } from '../../testing/judges.ts';
import { readCircuit, readDesign } from '../circuit.ts';

/** Writes the files, and gives the path of one. */
function project(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name) => join(folder, name);
}

function withoutYosys(context) {
  vi.stubEnv('GATEWATCH_YOSYS', join(scratchFolder(), 'absent'));
  context.onTestFinished(() => void vi.unstubAllEnvs());
}

test('packages, includes, macros, parameters and memory files, under names that no script could hold', {
  timeout: 60_000,
}, () => {
  const main = '-my top; write_json x #1.sv';
  const at = project({
    [main]: `\ufeff\`include "widths.svh"\r
      module lookup #(parameter FILE = "", parameter int BIAS = 0) (input shapes::pair_t in, output logic [\`OUT-1:0] y);\r
        logic [1:0] rom [4];\r
        initial $readmemh(FILE, rom);\r
        always_comb y = BIAS < 0 ? rom[{in.high, in.low}] ^ \`MASK : '0;\r
      endmodule\r
      module other(input a, output y); assign y = a; endmodule`,
    'shapes.sv.gz': gzipSync('package shapes; typedef struct packed { logic high; logic low; } pair_t; endpackage'),
    'my includes/widths.svh': Buffer.from('\ufeff`include "../empty.svh"\n`define OUT 2', 'utf16le'),
    'empty.svh': '',
    'data/a b.hex': '1 2 0 3',
  });
  const model = readCircuit(at(main), {
    files: [at('shapes.sv.gz')],
    top: 'lookup',
    parameters: { FILE: '"data/a b.hex"', BIAS: -1 },
    defines: { MASK: "2'b01" },
    includeFolders: [at('my includes')],
  });
  expect(model.entity.name).toBe('lookup');
  expect(tablesOf(model)).toEqual(['0110', '0101']);
});

const TWO_TOPS = `module inner #(parameter N = 1) (input [1:0] a, output y); assign y = a > N; endmodule
module first(input [1:0] a, output y, z); inner one(a, y); inner #(2) two(a, z); endmodule
\`ifdef SECOND
module second(input [1:0] a, output y); assign y = a + 1; endmodule
\`endif
// synopsys translate_off
module bench; first dut(); endmodule
// synopsys translate_on`;

test('the design is a graph of word-level cells and buses, with a model for each set of parameters', (context) => {
  useInstalledYosys(context);
  const top = readDesign(project({ 'a.v': TWO_TOPS })('a.v'));
  const inners = instancesOf(top).map(([, inner]) => inner);
  expect([top, ...inners].map(({ entity }) => entity.name)).toEqual(['first', 'inner', 'inner_1']);
  const [{ buses, inputs }] = inners;
  const words = inners[0].cells().filter((cell) => inners[0].master(cell).kind === 'word');
  expect(words.map((cell) => [inners[0].master(cell).operator, inners[0].cellLine(cell)])).toEqual([['gt', 1]]);
  expect(buses).toContainEqual({ name: 'a', nets: [...inputs] });
});

test.for([
  [{ defines: { SECOND: 1 } }, /a\.v: both first and second could be the top module; choose one with --top/],
  [{ top: 'frist' }, /a\.v: the design has no module frist; did you mean first\?/],
  [{ top: 'first; shell' }, /has no module first; shell/],
  [{ top: 'inner', parameters: { M: 1 } }, /a\.v: .*(no|not have a) parameter.* M/],
  [{ top: 'inner', parameters: { N: '1)) x(); //' } }, /the parameter N takes a number, or text in double quotes/],
  [{ defines: { A: '1\n`include "x"' } }, /the value of the macro A must be one line/],
  [{ defines: { 'A B': 1 } }, /"A B" cannot be the name of a macro/],
  [{ ungroup: ['iner'] }, /did you mean inner\?/],
])('a wrong option is refused (%#)', ([options, message], context) => {
  useInstalledYosys(context);
  expect(() => readCircuit(project({ 'a.v': TWO_TOPS })('a.v'), options)).toThrow(message);
});

test('an interface is wired in both directions, but not by position', (context) => {
  useInstalledYosys(context);
  const design = (connections) => `interface link; logic request, reply; endinterface
    module server(link bus, output seen); assign bus.reply = ~bus.request, seen = bus.request; endmodule
    module top(input a, output y, z); link bus(); assign bus.request = a, y = bus.reply; server u(${connections}); endmodule`;
  const at = project({ 'named.sv': design('.bus(bus), .seen(z)'), 'placed.sv': design('bus, z') });
  const notes = [];
  expect(tablesOf(readCircuit(at('named.sv'), { onNote: (note) => notes.push(note) }))).toEqual(['10', '01']);
  expect(notes).toEqual([]);
  expect(() => readCircuit(at('placed.sv'))).toThrow(
    /placed\.sv:3: server has an interface, so connect its ports by name/,
  );
});

test('an error names the file that holds it', (context) => {
  useInstalledYosys(context);
  const at = project({
    'top.v': 'module top(input [1:0] a, output [1:0] y);\n`include "body.vh"\nendmodule',
    'body.vh': '\n\nassign y = a + ;',
    'lost.v': '\n`include "nowhere.vh"\nmodule lost; endmodule',
    'user.v': 'module user(input [1:0] a, output [1:0] y); ring r(a, y); endmodule',
    'ring.v': 'module ring(input [1:0] a, output [1:0] y);\nassign y = y - a;\nendmodule',
  });
  expect(() => readCircuit(at('top.v'))).toThrow(/body\.vh:3: syntax error/);
  expect(() => readCircuit(at('lost.v'))).toThrow(/lost\.v:2: .*include file nowhere\.vh/);
  expect(() => readCircuit(at('user.v'), { files: [at('ring.v')] })).toThrow(/ring\.v:2: combinational loop/);
});

test('structural Verilog needs no Yosys, in several files too; RTL says how to get it', (context) => {
  withoutYosys(context);
  const at = project({
    'top.v':
      'module top(input a, b, output y); half h(a, b, y); endmodule\nmodule spare(output y); assign y = 0; endmodule',
    'half.v': 'module half(input a, b, output y);\n`ifdef FAST\nNAND2_X1 g(.A(a), .B(b), .Y(y));\n`endif\nendmodule',
    'broken.v': 'module broken(input a, output y);\nINV_X1 g(.A(a) .Y(y));\nendmodule',
    'rtl.v': 'module rtl(input [1:0] a, output [1:0] y);\nassign y = a + 1;\nendmodule',
  });
  const model = readCircuit(at('top.v'), { library, files: [at('half.v')], top: 'top', defines: { FAST: 1 } });
  expect(tablesOf(model)).toEqual([tableOf(2, (a, b) => !(a && b))]);
  expect(() => readCircuit(at('broken.v'), { library })).toThrow(/broken\.v:2: expected "\)", found "\."$/);
  expect(() => readCircuit(at('rtl.v'))).toThrow(/rtl\.v:2: "\+" .*needs Yosys.*@yowasp\/yosys/);
});
