import { expect, test } from 'vitest';
import { synthesize } from '../flows/synthesize.ts';
import { writeBlif } from '../formats/blif/write.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { expectSameInIcarus, readRtlText, useInstalledYosys } from '../logic/words/testing/icarus.ts';
import { needTools } from '../testing/judges.ts';
import { builtIn, osu018 } from '../testing/netlists.ts';
import { checkEquivalence } from '../verify/equivalence.ts';

const counter = (events = ' or negedge rst_n', reset = '!rst_n') => `
module counter(input clk, rst_n, set, en, output reg [3:0] count, output reg started = 1, output reg flag);
  always @(posedge clk${events}) if (${reset}) count <= 4'b0101; else if (en) count <= count + 1;
  always @(negedge clk or posedge set) if (set) started <= 1; else started <= count[1];
  always @(posedge clk) flag <= en;
endmodule`;
const BOTH = counter().replace(
  'posedge clk) flag',
  'posedge clk or negedge rst_n or posedge set) if (!rst_n) flag <= 0; else if (set) flag <= 1; else flag',
);

test.for([
  ['default', undefined],
  ['nnig', undefined],
  ['baseline', osu018],
])(
  'clears and presets act between the edges of the clock after %s (%#)',
  { timeout: 60_000 },
  async ([flow, spec], context) => {
    needTools(context, 'iverilog');
    useInstalledYosys(context);
    const [rtl, conditions] = spec ? [BOTH, loadConditions(spec(context))] : [counter(), builtIn];
    const source = readRtlText(rtl);
    const { netlist } = await synthesize(source, conditions, { flow, effort: 'low' });
    expectSameInIcarus(rtl, netlist, { leastKnown: 0.95 });
    expect(checkEquivalence(source, netlist).status).toBe('proved');
  },
);

test('a proof tells an asynchronous reset from one that waits, and from one on another signal', (context) => {
  useInstalledYosys(context);
  const source = readRtlText(counter());
  const waiting = checkEquivalence(source, readRtlText(counter('')));
  expect(waiting.counterexample.output).toMatch(/^count\[\d\]$/);
  // The same at every edge of the clock, but asynchronous only while `en` is 1.
  const partly = counter(' or posedge early', 'early')
    .replace('else if (en) count', "else if (!rst_n) count <= 4'b0101; else if (en) count")
    .replace(');', '); wire early = !rst_n && en;');
  expect(checkEquivalence(source, readRtlText(partly)).status).toBe('mismatch');
});

test('a library or a format without such a register is refused by the line of the register', async (context) => {
  useInstalledYosys(context);
  const source = readRtlText(BOTH);
  await expect(synthesize(source, builtIn, { effort: 'low' })).rejects.toThrow(
    /design\.v:5: register flag needs a flip-flop with an asynchronous clear and preset/,
  );
  expect(() => writeBlif(source)).toThrow(/design\.v:\d: BLIF has no asynchronous clear or preset/);
});
