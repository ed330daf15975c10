/** What a worker does for an outside engine: it writes the engine's inputs, and completes its netlist. */
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isMapped } from '../../engine/design/mapped.ts';
import { writeAiger } from '../../engine/formats/aiger/write.ts';
import { writeBlif } from '../../engine/formats/blif/write.ts';
import { writeVerilog } from '../../engine/formats/verilog/write.ts';
import { parseCircuit } from '../../engine/frontend/circuit.ts';
import { aigerOf } from '../../engine/logic/aiger.ts';
import { networkOf } from '../../engine/logic/lower.ts';
import { modelOf } from '../../engine/logic/network.ts';
import { readText } from '../../engine/reading/text.ts';
import { InputError } from '../../engine/support/errors.ts';
import { readSource } from '../../golden/reference.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { conditionsOf } from '../run/case-conditions.ts';
import { logicCoreOf } from './logic-core.ts';
import { reordered } from './reorder.ts';
import { TOOL_FILES } from './tool-files.ts';
import { toolLiberty } from './tool-liberty.ts';

export interface ToolConditions {
  readonly libertyFile: string;
  readonly driver: string | undefined;
  readonly loadFf: number;
  readonly clockMhz: number;
}

/** With every default filled in. */
export function toolConditions(prepared: PreparedCase): ToolConditions {
  const { library, driver, loadFf, clockMhz } = conditionsOf(prepared);
  return { libertyFile: toolLiberty(prepared, library), driver: driver?.name, loadFf, clockMhz };
}

/** The case's circuit as flat BLIF without library cells, whatever its own format. Returns `file`. */
export function writeSourceBlif(prepared: PreparedCase, file: string, seed: number): string {
  const source = readSource(prepared);
  const hasLibraryCells = source.cells().some((cell) => source.libraryCell(cell));
  writeFileSync(file, reordered(writeBlif(hasLibraryCells ? modelOf(networkOf(source)) : source), seed));
  return file;
}

/** The case's circuit as binary AIGER. Returns `file`. */
export function writeSourceAiger(prepared: PreparedCase, file: string): string {
  writeFileSync(file, writeAiger(aigerOf(readSource(prepared)), 'binary'));
  return file;
}

/** Joins the suite's LEF files into `file` and returns that; without any, it returns the empty text. */
export function oneLefFile({ conditions: { lef = [] } }: PreparedCase, file: string): string {
  if (lef.length === 0) return '';
  const texts = lef.map((path, position) => {
    const body = readText(path).replace(/^[ \t]*END[ \t]+LIBRARY\b.*$/gim, '');
    return position === 0
      ? body
      : body.replace(/^[ \t]*(VERSION|NAMESCASESENSITIVE|BUSBITCHARS|DIVIDERCHAR)\b.*;/gim, '');
  });
  writeFileSync(file, `${texts.join('\n')}\nEND LIBRARY\n`);
  return file;
}

/** Writes the inputs among `TOOL_FILES`. */
export function handOver(prepared: PreparedCase, folder: string, seed: number): void {
  const { libertyFile, driver, loadFf } = toolConditions(prepared);
  const { logic } = logicCoreOf(readSource(prepared), conditionsOf(prepared));
  copyFileSync(libertyFile, join(folder, TOOL_FILES.liberty));
  writeFileSync(join(folder, TOOL_FILES.circuit), reordered(writeBlif(logic), seed, { ports: true }));
  writeFileSync(
    join(folder, TOOL_FILES.constraints),
    `${driver ? `set_driving_cell ${driver}\n` : ''}set_load ${loadFf}\n`,
  );
}

/** Puts the source's ports and registers around the logic that the tool mapped. */
export function takeBack(prepared: PreparedCase, folder: string, netlistFile: string): void {
  const conditions = conditionsOf(prepared);
  const text = readFileSync(join(folder, TOOL_FILES.mapped), 'utf8');
  // For a library without tie cells ABC makes up its own.
  const tied = text.replace(/\b_const([01])_\s+\w+\s*\(\s*\.z\(([^)]+)\)\s*\);/g, "assign $2 = 1'b$1;");
  // Nor does it escape a cell that is named like a gate primitive.
  const legal = tied.replace(/^(\s*)(n?and|x?n?or|not|buf)(?=\s+\w+\s*\(\.)/gm, '$1\\$2');
  const mapped = parseCircuit(legal, TOOL_FILES.mapped, { library: conditions.library });
  if (!isMapped(mapped)) {
    throw new InputError('the script left logic that is not a library cell; for LUTs or an AIG, use engine.command');
  }
  writeFileSync(netlistFile, writeVerilog(logicCoreOf(readSource(prepared), conditions).complete(mapped)));
}
