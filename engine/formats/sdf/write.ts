import { FALL, type LibraryCell, RISE } from '../../design/library-cell.ts';
import { type Model, NONE } from '../../design/model.ts';
import { NO_PATH, type PathDelays } from '../../design/path-delays.ts';
import { escapedName } from '../../support/escaped-name.ts';
import { netlistNames } from '../verilog/names.ts';

/** SDF 3.0 (IEEE 1497) for the netlist that `writeVerilog` gives: a rise and a fall delay for each path in a cell. */
export function writeSdf(model: Model, delays: PathDelays): string {
  const names = netlistNames(model);
  const lines = [
    '(DELAYFILE',
    '  (SDFVERSION "3.0")',
    `  (DESIGN "${names.module}")`,
    '  (PROGRAM "gatewatch")',
    '  (DIVIDER /)',
    '  (TIMESCALE 1ns)',
  ];
  for (const cell of model.cells()) {
    const master = model.libraryCell(cell);
    const paths = master ? pathsOf(model, cell, master, delays) : [];
    if (paths.length === 0) continue;
    lines.push(`  (CELL (CELLTYPE "${master?.name}") (INSTANCE ${escapedName(names.cells[cell] ?? '')})`);
    lines.push('    (DELAY (ABSOLUTE', ...paths, '    ))', '  )');
  }
  return `${lines.join('\n')}\n)\n`;
}

function pathsOf(model: Model, cell: number, master: LibraryCell, { firstPaths, pathsPs }: PathDelays): string[] {
  return master.outputs.flatMap((pin, output) => {
    const net = model.outputNet(cell, output);
    if (net === NONE) return [];
    return master.inputs.flatMap((_, input) => {
      const edges = [RISE, FALL].map((edge) => pathsPs[2 * (firstPaths[net] + input) + edge]);
      if (edges.every((delayPs) => delayPs === NO_PATH)) return [];
      return `      (IOPATH ${startOf(master, input)} ${escapedName(pin.name, true)} ${edges.map(tripleOf).join(' ')})`;
    });
  });
}

function startOf({ inputs, storage }: LibraryCell, input: number): string {
  const pin = escapedName(inputs[input].name, true);
  if (input !== storage?.clockInput) return pin;
  return `(${storage.trigger === 'rising' || storage.trigger === 'high' ? 'posedge' : 'negedge'} ${pin})`;
}

/** Least, typical and greatest are all given, since tools differ in which they take. */
function tripleOf(delayPs: number): string {
  const delayNs = (delayPs / 1000).toFixed(3);
  return delayPs === NO_PATH ? '()' : `(${delayNs}:${delayNs}:${delayNs})`;
}
