import { expect, test } from 'vitest';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { osu018, sky130 } from '../../testing/netlists.ts';
import { bindConstants } from './ties.ts';

function tied(spec) {
  const model = parseCircuit("module top (y, z); output y, z; assign y = 1'b1, z = 1'b0; endmodule", 'a.v');
  bindConstants(model, loadConditions(spec).library);
  return writeVerilog(model);
}

test('a constant gets the right output of the tie cell', (context) => {
  expect(tied(sky130(context))).toMatch(/conb_1 \w+ \(\.HI\(y\), \.LO\(\)\).*conb_1 \w+ \(\.HI\(\), \.LO\(z\)\)/s);
});

test('without a tie cell it stays', (context) => {
  expect(tied(osu018(context))).toContain("assign y = 1'b1");
});
