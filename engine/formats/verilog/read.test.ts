import { expect, test } from 'vitest';
import { isMapped } from '../../design/mapped.ts';
import { notesOf, parserOf, registersOf, tableOf, tablesOf } from '../testing/circuits.ts';

const verilog = parserOf('v');
const moduleOf = (body: string) => `module m (a, b, y);\ninput a, b; output y;\n${body}\nendmodule\n`;

test('aliases, slices, concatenations and constants join nets and make no cells', () => {
  const read = verilog(`(* top = 1, src = "x.v:1 *) // \\" " *)
    module m (d, y);
      input [2:0] d; wire [2:0] d; output [3:0] y; wire [0:1] t; wire [7:0] unused;
      (* keep *) NAND2_X1 g (.A(t[0]), .B(1'h1), .Y(y[3]));
      assign { t, y[0] } = { d[2:1], d[0] }, y[1 +: 2] = { 1'b0, t[1] };
      assign unused = 8'hxx;
    endmodule`);
  expect(isMapped(read)).toBe(true);
  expect(tablesOf(read)).toEqual(['01010101', '00110011', '00000000', '11110000']);
  expect([...read.outputs.subarray(0, 2)]).toEqual([0, 1]);
});

test('ANSI ports, rising ranges, primitives, directives and escaped names', () => {
  const read = verilog(`\`timescale 1ns/1ps
    \`celldefine
    module m (output wire \\wire\t, input [0:1] d, e, output \\y[0]
    );
      nand #1 (n, d[0], e[1]), g2 (\\wire , n, n);
      not (p, \\y[0] , d[1]);
    endmodule`);
  expect(read.entity.inputNames).toEqual(['d[1]', 'd[0]', 'e[1]', 'e[0]']);
  expect(read.entity.outputNames).toEqual(['wire', 'y[0]']);
  expect(tablesOf(read)).toEqual([tableOf(4, (_, d0, e1) => d0 & e1), tableOf(4, (d1) => !d1)]);
});

test('an escaped name that looks like a bit is another net', () => {
  const read = verilog(moduleOf('wire [0:0] n; assign n[0] = a, \\n[0] = b, y = n[0] & ~\\n[0] ;'));
  expect(tablesOf(read)).toEqual(['0100']);
});

test('hierarchy by name and by position, with stubs of library cells beside it', () => {
  const read = verilog(`module INV_X1 (input A, output Y); endmodule
    module BUF_X1 (input A, output Y); endmodule
    module pair (o, i, spare); output o, spare; input [1:0] i;
      INV_X1 g (.A(i[1]), .Y(n)); and h (o, n, i[0]); assign spare = o; endmodule
    ${moduleOf('pair u (t, {a, b}, ), v (.i({t, b}), .o(y), .spare());')}`);
  expect(tablesOf(read)).toEqual(['0001']);
  expect(read.cells().map((cell) => read.cellName(cell))).toEqual(['u/h', 'u/g', 'v/h', 'v/g']);
});

test("Design Compiler's port expressions, and a bus of an inner module", () => {
  const read = verilog(`module inner (.d({\\d[1] , \\d[0] }), .q({r[0], r[1]}));
      input \\d[1] , \\d[0] ; output [1:0] r; assign r = {\\d[1] , ~\\d[0] }; endmodule
    module m (.in(a), y); input [1:0] a; output [1:0] y; inner u (.q(y), .d(a)); endmodule`);
  expect(read.entity.inputNames).toEqual(['in[0]', 'in[1]']);
  expect(tablesOf(read)).toEqual(['0011', '1010']);
  expect(() => verilog('module m (.d({a, y})); input a; output y; endmodule')).toThrow('port d mixes directions');
  expect(() => verilog('module m (.d({a, a})); input a; endmodule')).toThrow('stands in the port list twice');
});

test('the directives of cell models, continued macros, and comments in a branch that is skipped', () => {
  const head = '`suppress_faults\n`delay_mode_path\n`define TWICE(x) \\\n  x; x\n`ifdef NO /* `endif */ ? `endif\n';
  expect(tablesOf(verilog(head + moduleOf('uwire n; wire vectored [1:0] w; and (y, a, b);')))).toEqual(['0001']);
  expect(() => verilog(head + moduleOf('?'))).toThrow('test.v:8:');
});

test('attributes that protect cells and nets are kept, in any letter case', () => {
  const read = verilog(
    moduleOf('(* KEEP *) wire n; (* src = "keep", dont_touch = "true" *) not (n, a); (* keep = 0 *) and (y, n, b);'),
  );
  expect(read.cells().map((cell) => read.cellAttributes.of(cell))).toEqual([{ dont_touch: 'true' }, { dont_touch: 0 }]);
  expect(read.netAttributes.of(read.outputNet(0))).toEqual({ dont_touch: 1 });
});

test('supplies, taps and fillers are left out with a note', () => {
  const text = `module m (
    \`ifdef USE_POWER_PINS
      inout VPWR,
    \`else
      inout VDD,
    \`endif
    input a, output y);
    TAP t1 (); TAP t2 (); FILL f (.VDD(VDD));
    INV_X1 g (.A(a), .Y(y), .VDD(VDD)); endmodule`;
  expect(tablesOf(verilog(text))).toEqual(['10']);
  expect(notesOf((options) => verilog(text, options))).toEqual([
    expect.stringContaining(':8: instances of TAP are left out'),
    expect.stringContaining('FILL'),
    expect.stringContaining('port VDD is a supply'),
  ]);
});

test('registers and latches, with their initial values', () => {
  const read = verilog(`module m (input c, d, r, e, output reg p = 1'b1);
    (* init = 2'b0x *) reg [1:0] q; reg h, l;
    always @(negedge c) if (r) p <= 1'b0; else if (e) p <= d;
    always @(posedge c) begin q <= {d, e}; if (r) q[0] <= 1; end
    always @* if (e) h = d;
    always_latch if (!e) l = d;
    initial begin h <= 1'b0; end
    endmodule`);
  expect(registersOf(read)).toEqual(['falling c 1', 'rising c 3', 'rising c 0', 'high e 0', 'low e 3']);
  expect(tablesOf(read)[2]).toBe(tableOf(9, (_, _d, r, e) => r | e));
});

test('an init attribute reaches its register through aliases', () => {
  const read = verilog(moduleOf("(* init = 1'h1 *) wire y; assign y = q; \\$_DFF_P_ f (.C(a), .D(b), .Q(q));"));
  expect(registersOf(read)).toEqual(['rising a 1']);
});

test('a library flip-flop cannot start at 1, and that is never silent', () => {
  const startingAt = (bit: number) => moduleOf(`(* init = 1'h${bit} *) wire y; DFF_X1 f (.CK(a), .D(b), .Q(y));`);
  const message = 'test.v:3: net y cannot start at 1 as the file asks: library flip-flops start at 0';
  expect(notesOf((options) => verilog(startingAt(0), options))).toEqual([]);
  expect(notesOf((options) => verilog(startingAt(1), options))).toEqual([message]);
  expect(() => verilog(startingAt(1))).toThrow(message);
});

test.for([
  ['assign y = a; assign y = b;', ':3: net y has two drivers'],
  ['assign y = a; INV_X1 g (.A(b), .Y(y));', ':3: net y has two drivers'],
  ['assign y = n, n = y;', 'combinational loop through y ← n ← y'],
  ["assign y = 1'bx;", "undriven net 1'bx"],
  ['NAND2_X1 g (.A(a), .Y(y));', ':3: an output depends on the undriven net g/B'],
  ['INV_X1 g (y, a);', ':3: connect the pins of INV_X1 by name'],
  ['INV_X1 g (.A(a), .A(b), .Y(y));', 'connected twice'],
  ['MYSTERY g (.A(a), .Y(y));', ':3: MYSTERY is not defined'],
  ['wire [3:0] w; assign y = w[4];', ':3: this index is outside w[3:0]'],
  ['wire [3:0] w; assign y = w[0:1];', 'runs against the order'],
  ['assign y = a + b;', ':3: "+" is beyond structural Verilog'],
  ['parameter W = 1;', ':3: "parameter" is beyond'],
  ['always @(posedge a or negedge b) y <= 0;', ':3: a register with an asynchronous'],
  ['always @(posedge a) begin n = b; y = n; end', 'blocking assignments'],
  ['`include "cells.v"', ':3: `include is beyond'],
  ['input c;', 'input c is not in the port list'],
  ['endmodule module other (input a, output y); assign y = a; endmodule module third (output y); buf (y, 0);', 'top'],
  ['wire [99999999:0] w;', 'w is over the limit'],
  ['assign y = {99999999{a}};', 'over the limit'],
  [`assign y = ${'('.repeat(20_000)}`, 'nested over the limit'],
])('bad module %# is refused', ([body, message]) => {
  expect(() => verilog(moduleOf(body))).toThrow(message);
});

test('brackets may nest deeply', () => {
  expect(tablesOf(verilog(moduleOf(`assign y = ${'('.repeat(9000)}a${' & b)'.repeat(9000)};`)))).toEqual(['0001']);
});
