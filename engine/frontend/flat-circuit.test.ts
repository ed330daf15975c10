import { expect, test } from 'vitest';
import { networkOf } from '../logic/lower.ts';
import { readRtlText } from '../logic/words/testing/icarus.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { gatesOf } from './flat-circuit.ts';

test('a circuit keeps its words, and any lowering of them has its registers and its function', () => {
  const circuit = readRtlText(`
    module top(input clk, en, input [15:0] a, output reg [15:0] sum);
      reg [3:0] unread;
      always @(posedge clk) begin unread <= unread + 1; if (en) sum <= sum + a; end
    endmodule`);
  const { words } = circuit;
  expect(words.cells().map((cell) => words.master(cell).operator)).toEqual(expect.arrayContaining(['add', 'mux']));
  expect(networkOf(circuit).registers).toHaveLength(16);
  const ripple = gatesOf(words, { adders: 'ripple' });
  expect(networkOf(ripple).aig.depth).toBeGreaterThan(networkOf(circuit).aig.depth);
  expect(networkOf(ripple).registers).toEqual(networkOf(circuit).registers);
  expect(checkEquivalence(circuit, ripple).status).toBe('proved');
  circuit.setOutput(0, circuit.inputs[0]);
  expect(circuit.words).toBeUndefined();
});
