import { expect, test } from 'vitest';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { needTools, runTool } from '../../testing/judges.ts';
import { folderWith, parserOf, tablesOf } from '../testing/circuits.ts';

const LEAVES = ['a', 'b', 'c', 'a[1]', 'b[0:1]', "1'b1", "3'sd5", "2'b10", "5'h1a", "4'so7"];
const UNARY = ['~', '!', '&', '|', '^', '~&', '~|', '~^'];
const BINARY = ['&', '|', '^', '~^', '&&', '||', '==', '!='];

function randomExpression(random: Random, depth: number): string {
  const inner = () => randomExpression(random, depth - 1);
  if (depth === 0) return random.pick(LEAVES);
  return random.pick([
    () => `${random.pick(UNARY)}(${inner()})`,
    () => `${inner()} ${random.pick(BINARY)} ${inner()}`,
    () => `${inner()} ${random.pick(BINARY.slice(0, 4))} ${inner()}`,
    () => `${inner()} ? ${inner()} : ${inner()}`,
    () => `{${inner()}, ${inner()}}`,
    () => `{2{${inner()}}}`,
    () => `(${random.pick(["16'h965a", "3'b101"])} >> ${random.pick(['a', '{c, b}', '(a & b)'])})`,
    inner,
  ])();
}

test('precedence, width and sign agree with Icarus on random expressions', (context) => {
  needTools(context, 'iverilog', 'vvp');
  const random = new Random(3);
  const count = 400;
  const design = `module m (input signed [1:0] a, input signed [0:2] b, input c, output [${6 * count - 1}:0] y);
    ${range(count)
      .map((k) => `assign y[${6 * k + 5}:${6 * k}] = ${randomExpression(random, 1 + (k % 4))};`)
      .join('\n')}
    endmodule`;
  const bench = `module tb; reg [5:0] v; wire [${6 * count - 1}:0] y; m dut (v[1:0], v[4:2], v[5], y); integer k;
    initial for (k = 0; k < 64; k = k + 1) begin v = k; #1 $display("%b", y); end endmodule`;
  const folder = folderWith({ 'm.v': design, 'tb.v': bench });
  runTool('iverilog', ['-o', 'sim', 'm.v', 'tb.v'], folder);
  const rows = runTool('vvp', ['sim'], folder).trim().split('\n');
  const expected = range(6 * count).map((bit) => rows.map((row) => row.at(-1 - bit)).join(''));
  expect(tablesOf(parserOf('v')(design))).toEqual(expected);
});
