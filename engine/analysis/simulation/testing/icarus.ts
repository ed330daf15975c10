import type { LibraryCell } from '../../../design/library-cell.ts';
import type { Model } from '../../../design/model.ts';
import type { PathDelays } from '../../../design/path-delays.ts';
import { writeSdf } from '../../../formats/sdf/write.ts';
import { folderWith } from '../../../formats/testing/circuits.ts';
import { identifier, netlistNames } from '../../../formats/verilog/names.ts';
import { writeVerilog } from '../../../formats/verilog/write.ts';
import { evaluate } from '../../../library/expression.ts';
import { range } from '../../../support/arrays.ts';
import { runTool } from '../../../testing/judges.ts';

const CYCLE_NS = 1000;

/** A cell as one table lookup, so that it has no hazards of its own, with path delays for SDF to fill in. */
function cellModel({ name, inputs, outputs }: LibraryCell): string {
  const pins = inputs.map((pin) => pin.name);
  const body = outputs.map(({ name: output, logic }) => {
    const rows = range(2 ** pins.length).map(
      (row) =>
        logic &&
        evaluate(
          logic,
          pins.map((_, k) => row >> k),
        ) & 1,
    );
    return `output ${output}; wire [${rows.length - 1}:0] table_${output} = ${rows.length}'b${rows.reverse().join('')};
      assign ${output} = table_${output}[{${["1'b0", ...pins.toReversed()].join(', ')}}];
      specify ${pins.map((pin) => `(${pin} => ${output}) = (0, 0);`).join(' ')} endspecify`;
  });
  return `module ${name} (${[...pins, ...outputs.map((pin) => pin.name)].join(', ')});
    ${pins.map((pin) => `input ${pin};`).join(' ')} ${body.join('\n')} endmodule`;
}

/**
 * Has Icarus run our Verilog for a combinational netlist, annotated with our SDF. The first vector only settles
 * it. Gives each net's toggles over the others, less those that zero-delay simulation would see too.
 */
export function icarusGlitchToggles(model: Model, delays: PathDelays, vectors: readonly Uint8Array[]): number[] {
  const names = netlistNames(model);
  const nets = range(model.netCount).map((net) => {
    const { name = '', bit } = names.nets[net] ?? {};
    return name && `dut.${identifier(name)}${bit === undefined ? '' : `[${bit}]`}`;
  });
  const { inputArrivalsPs } = delays;
  const each = (line: (net: number, name: string) => string): string =>
    nets.map((name, net) => (name ? line(net, name) : '')).join('\n');
  const ports = names.ports.filter(({ direction }) => direction === 'input');
  const bench = `module tb;
    reg [${model.inputs.length - 1}:0] vectors [0:${vectors.length - 1}]; reg [${model.inputs.length - 1}:0] v;
    integer k, toggles [0:${nets.length}]; reg settled [0:${nets.length}];
    ${[...model.inputs].map((net) => `wire #(${inputArrivalsPs[2 * net] / 1000}, ${inputArrivalsPs[2 * net + 1] / 1000}) i${net} = v[${net}];`).join('\n')}
    ${names.module} dut (${ports.map(({ name }, net) => `.${identifier(name)}(i${net})`).join(', ')});
    ${each((net, name) => `always @(${name}) toggles[${net}] = toggles[${net}] + 1;`)}
    initial begin
      $sdf_annotate("dut.sdf", dut); $readmemb("vectors.txt", vectors);
      for (k = 0; k < ${vectors.length}; k = k + 1) begin
        v = vectors[k]; #${CYCLE_NS};
        ${each((net, name) => `toggles[${net}] = k == 0 ? 0 : toggles[${net}] - (settled[${net}] != ${name}); settled[${net}] = ${name};`)}
      end
      for (k = 0; k < ${nets.length}; k = k + 1) $display("%0d", toggles[k]);
    end
  endmodule`;
  const cells = new Set(model.cells().flatMap((cell) => model.libraryCell(cell) ?? []));
  // Icarus takes SDF delays in the modules' unit, whatever the file's TIMESCALE.
  const folder = folderWith({
    'all.v': ['`timescale 1ns/1ps', ...[...cells].map(cellModel), writeVerilog(model), bench].join('\n'),
    'dut.sdf': writeSdf(model, delays),
    'vectors.txt': vectors.map((vector) => `${vector.toReversed().join('')}\n`).join(''),
  });
  runTool('iverilog', ['-gspecify', '-Ttyp', '-o', 'sim', 'all.v'], folder);
  const lines = runTool('vvp', ['sim'], folder).trim().split('\n');
  if (lines.length !== nets.length) throw new Error(lines.join('\n'));
  return lines.map((line, net) => (nets[net] ? Number(line) : 0));
}
