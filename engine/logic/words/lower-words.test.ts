import { expect, test } from 'vitest';
import { holdsState } from '../../design/master.ts';
import { notesOf } from '../../formats/testing/circuits.ts';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { needTools } from '../../testing/judges.ts';
import { expectSameInIcarus, readRtlText, useInstalledYosys } from './testing/icarus.ts';

const PARTS = `
module slice #(parameter WIDTH = 2, parameter signed [7:0] BIAS = 0) (input [WIDTH-1:0] a, input oe, inout [WIDTH-1:0] y, output odd);
  assign odd = ^y;
  assign y = oe ? a + BIAS : {WIDTH{1'bz}};
endmodule

module parts(input clk, rst_n, set, en, we, input [0:3] a, input signed [5:2] b, input [0:0] one, input [7:0] d,
    output reg [3:0] count, falling, cleared, output reg both, open, output reg [2:0] table_, output [7:0] read, rom_word,
    output [3:0] bus, pad, binary, output [4:0] carries, output reg [3:0] ones, output reg [7:0] patched,
    output reg [3:0] started = 4'd9, output reg [1:0] first, output odd);
  reg [7:0] ram [2:7];
  reg [7:0] rom [0:15];
  integer i;
  function [3:0] twice(input [3:0] value); twice = value << 1; endfunction
  initial for (i = 0; i < 13; i = i + 1) rom[i] = i * i + 3;
  initial ram[3] = 8'h5a;
  always @(posedge clk) begin
    if (we) ram[a[1:3]] <= d;
    if (en) ram[b[4:2]][5:2] <= a;
  end
  assign read = ram[d[2:0]], rom_word = rom[a];

  always @(posedge clk or negedge rst_n) if (!rst_n) count <= 4'b0110; else if (en) count <= count + b;
  always @(negedge clk) if (!rst_n) falling <= 0; else falling <= falling ^ twice(a);
  always @(posedge clk) if (en) cleared <= we ? 0 : a;
  always @(posedge clk or negedge rst_n or posedge set) if (!rst_n) both <= 0; else if (set) both <= 1; else both <= one;
  always @(posedge clk) if (we && !rst_n) started <= started - 1;
  always @* if (clk) open = d[0];

  always @* case (d[3:0]) 0: table_ = 5; 1, 2: table_ = 3; 3: table_ = 1; 4: table_ = 7; 5: table_ = 0; 6: table_ = 2;
    7: table_ = 6; 8: table_ = 4; 9: table_ = 1; 12: table_ = 2; default: table_ = 3'bxx1; endcase
  always @* casez (a) 4'b1???: first = 0; 4'b01??: first = 1; 4'b001?: first = 2; default: first = 3; endcase
  always @* begin : counting integer k; ones = 0; for (k = 0; k < 8; k = k + 1) ones = ones + d[k]; end
  always @* begin patched = d; patched[a[2:3] * 2 +: 2] = b[3:2]; end

  slice #(4, -3) left(a, en && !we, bus, odd);
  slice #(.WIDTH(4)) right(.a(b), .oe(we && !en), .y(bus));
  genvar g;
  for (g = 0; g < 4; g = g + 1) begin : pads bufif0 (pad[g], d[g], d[g + 4]); end
  assign binary = a ^ (binary >> 1);
  assign carries = {d[7:4] | d[3:0] & carries[3:0], one};
endmodule`;
const WITHOUT_Z = PARTS.replace("1'bz", "1'b0").replace('.y(bus)', '.y()').replace('bufif0', 'and');

test.for(['the packaged', 'an installed'])(
  'registers, memories, buses and false loops agree with Icarus, through %s Yosys',
  { timeout: 60_000 },
  (which, context) => {
    needTools(context, 'iverilog');
    if (which === 'an installed') useInstalledYosys(context);
    const rtl = which === 'an installed' ? WITHOUT_Z : PARTS;
    const model = readRtlText(rtl);
    expectSameInIcarus(rtl, model, { steps: 400, leastKnown: 0.85 });
    expect(writeVerilog(model)).toMatch(/input \[0:3\] a;\s+input \[5:2\] b;\s+input \[0:0\] one;\s+input \[7:0\] d;/);
    const states = model.cells().filter((cell) => holdsState(model.master(cell)));
    expect(states).toHaveLength(6 * 8 + 4 * 4 + 2);
    expect(states.map((cell) => model.netName(model.outputNet(cell)))).toEqual(
      expect.arrayContaining(['count[3]', 'ram[7][0]', 'both']),
    );
  },
);

test.for([
  ['assign y = a + 1;\nassign y = b - 1;', /design\.v:\d: net y\[\d\] has two drivers/],
  ['wire [1:0] w = y + a;\nassign y = w ^ b;', /design\.v:[23]: combinational loop through .*[wy]\[/],
  ['wire [1:0] w;\nassign y = w + a;', /design\.v:3: an output depends on the undriven nets w/],
  [
    'reg [1:0] m [0:3]; assign y = m[a];\nalways @(posedge c) m[a] <= b;\nalways @(negedge c) m[b] <= a;',
    /design\.v:[34]: the memory m is written under two clocks/,
  ],
  [
    'reg [1:0] r; assign y = r;\nalways @(posedge c or posedge a[0]) r <= b + 1;',
    /design\.v:3: Multiple edge sensitive/,
  ],
  ['assign y = a + 1;\nmissing u(a);', /design\.v:3: missing is not defined/],
  ['assign y = a + 1;\nassign = b;', /design\.v:3: syntax error/],
  ['reg [31:0] m [0:65535];\nalways @(posedge c) m[b] <= a;', /design\.v:2: the memory m is over the limit/],
])('what cannot be kept is refused by its line (%#)', ([body, message], context) => {
  useInstalledYosys(context);
  expect(() => readRtlText(`module m(input c, input [1:0] a, b, output [1:0] y);\n${body}\nendmodule`)).toThrow(
    message,
  );
});

test('a z is never lost without a word', (context) => {
  const rtl = `module m(input c, input [1:0] a, b, output reg [1:0] y);\nalways @(posedge c) y <= a[0] ? b : 2'bz;\nendmodule`;
  expect(() => readRtlText(rtl)).toThrow(/design\.v:2: register y\[0\] would have to store a z/);
  useInstalledYosys(context);
  expect(() => readRtlText(rtl)).toThrow(/design\.v:2: (this Yosys is too old|register y)/);
});

test('latches, initial values and assertions are noted; a loop variable that two blocks share is no fault', (context) => {
  useInstalledYosys(context);
  const rtl = `module m(input c, input [1:0] a, output reg [1:0] l, q, output reg [1:0] p = 1); integer i;
    always @* if (c) l = a + 1;
    always @(posedge c) for (i = 0; i < 2; i = i + 1) p[i] <= a[i];
    always @(posedge c) for (i = 0; i < 2; i = i + 1) q[i] <= p[i];
    always @* assert (a != 3);
  endmodule`;
  expect(notesOf((options) => readRtlText(rtl, options)).sort()).toEqual([
    expect.stringMatching(/design\.v:2: l\[0\] .* is a latch/),
    expect.stringMatching(/design\.v:3: p\[0\] has an initial value/),
    expect.stringMatching(/design\.v:5: assertions/),
  ]);
});
