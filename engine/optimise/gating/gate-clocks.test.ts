import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { synthesize } from '../../flows/synthesize.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { readRtlText, useInstalledYosys } from '../../logic/words/testing/icarus.ts';
import { sky130 } from '../../testing/netlists.ts';
import { checkEquivalence } from '../../verify/equivalence.ts';

const FILE = `module top(input clk, rst, te, input [1:0] to, from, input [2:0] we, input [15:0] d, output [15:0] y, output z);
  reg [15:0] words [0:3];
  reg seen, twin, never;
  always @(posedge clk) begin
    if (&we) words[to] <= d;
    seen <= !rst && d[0];
    twin <= !rst && d[0];
    never <= !rst && never;
  end
  assign y = words[from];
  assign z = (seen && twin) || never;
endmodule`;

test('a register file is gated, proved and uses far less power; constant and equal registers go', async (context) => {
  useInstalledYosys(context);
  const conditions = loadConditions(sky130(context));
  const built = async (settings) => {
    const { netlist } = await synthesize(readRtlText(FILE), conditions, { goal: 'power', effort: 'low', settings });
    const countOf = (kind) => netlist.cells().filter((cell) => netlist.libraryCell(cell)?.[kind]).length;
    return { netlist, gates: countOf('clockGate'), registers: countOf('storage'), ...measure(netlist, conditions) };
  };
  const [gated, plain] = [await built({}), await built({ 'clock-gating': 'off', 'sweep-registers': 'off' })];
  expect([plain.gates, plain.registers, gated.registers]).toEqual([0, 67, 65]);
  expect(gated.gates).toBeGreaterThanOrEqual(4);
  expect(gated.groupsUw.clock).toBeLessThan(0.3 * plain.groupsUw.clock);
  expect(checkEquivalence(readRtlText(FILE), gated.netlist).status).toBe('proved');

  const { netlist } = await built({ 'test-enable': 'te' });
  expect(netlist.sinkCount(netlist.entity.inputNames.indexOf('te'))).toBeGreaterThan(0);
});
