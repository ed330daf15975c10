import { expect, test } from 'vitest';
import { pathDelaysOf } from '../../analysis/timing/path-delays.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { loadConditions } from '../../frontend/load-conditions.ts';
import { builtInLibraryPath } from '../../library/built-in/path.ts';
import { needTools, runTool } from '../../testing/judges.ts';
import { folderWith, parserOf } from '../testing/circuits.ts';
import { writeVerilog } from '../verilog/write.ts';
import { writeSdf } from './write.ts';

test('OpenSTA, told of no load, finds our delay under a heavy one from the SDF', (context) => {
  needTools(context, 'sta');
  const model = parserOf('v')(`module m (input clk, d, output y);
    DFF_X1 \\state.f[0] (.D(d), .CK(clk), .Q(q)); NAND2_X1 \\u/g (.A(q), .B(1'b1), .Y(n)); INV_X1 i (.A(n), .Y(y));
    endmodule`);
  const timer = new Timer(model, loadConditions({ loadFf: 80 }));
  const folder = folderWith({
    'm.v': writeVerilog(model),
    'm.sdf': writeSdf(model, pathDelaysOf(timer)),
    'sta.tcl': `read_liberty {${builtInLibraryPath()}}\nread_verilog m.v\nlink_design m\nread_sdf m.sdf
      create_clock -period 10 clk\nset_output_delay -clock clk 0 y\nreport_checks -to y -digits 4`,
  });
  const report = runTool('sta', ['-no_splash', '-no_init', '-exit', 'sta.tcl'], folder);
  expect(report).not.toMatch(/error|warning/i);
  expect(Number(/([\d.]+)\s+data arrival time/.exec(report)?.[1])).toBeCloseTo(timer.delayNs(), 2.5);
});
