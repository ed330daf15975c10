import { join } from 'node:path';
import type { CellLibrary, Expression, LibraryCell } from '../../../design/library-cell.ts';
import { readLibrary } from '../../../frontend/library/load.ts';
import { evaluate } from '../../../library/expression.ts';
import { folderWith, tableOf } from '../../testing/circuits.ts';

export const TEMPLATES = `
  lu_table_template (t) {
    variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
    index_1 ("0.1, 0.3"); index_2 ("0.001, 0.002, 0.004");
  }
  power_lut_template (t) { variable_1 : input_transition_time; index_1 ("0.1, 0.3"); }`;

/** In ns, pF and nW. */
export function libraryText(cells: string, head = TEMPLATES): string {
  return `library (sample) {
  time_unit : "1ns"; capacitive_load_unit (1, pf); leakage_power_unit : "1nW"; nom_voltage : 1.2;${head}
${cells}
}\n`;
}

export const NAND = `  cell (NAND) {
    area : 4; cell_leakage_power : 2;
    pin (A) { direction : input; capacitance : 0.002; rise_capacitance : 0.003; max_transition : 0.5; }
    pin (B) { direction : input; capacitance : 0.001; }
    pin (Y) {
      direction : output; function : "!(A & B)"; max_capacitance : 0.1;
      timing () {
        related_pin : "A B"; timing_sense : negative_unate;
        cell_rise (t) { values ("1, 2, 4", \\
                                "3, 4, 8"); }
        rise_transition (scalar) { values ("0.25"); }
        cell_fall (scalar) { values ("0.5"); }
      }
      internal_power () { related_pin : "A"; rise_power (t) { values ("0.002, 0.004"); } }
    }
  }`;

export const FLIP_FLOP = `  cell (DFF) {
    ff (IQ, IQN) { clocked_on : "!CK"; next_state : "D"; clear : "R'"; }
    pin (D) {
      direction : input;
      timing () { related_pin : CK; timing_type : setup_falling; rise_constraint (scalar) { values ("0.2"); } }
      timing () { related_pin : CK; timing_type : setup_falling; rise_constraint (scalar) { values ("0.3"); } }
      timing () { related_pin : CK; timing_type : hold_falling; rise_constraint (scalar) { values ("0.9"); } }
    }
    pin (CK, R) { direction : input; }
    pin (QN) {
      direction : output; function : "IQN";
      timing () { related_pin : CK; timing_type : falling_edge; cell_rise (t) { values ("1,1,1", "2,2,2"); } }
      timing () { related_pin : R; timing_type : preset; cell_rise (scalar) { values ("9"); } }
    }
  }`;

export const GENLIB = `# a comment
GATE zero 0 O=CONST0;
GATE one 0 O=1;
GATE "inv:x" 1 O = !a; PIN * INV 0.002 0.5 1 10 2 20
GATE aoi 3 Y=!(a*b+ # inside
  c);
  PIN c INV 0.003 999 3 30 4 40
  PIN a UNKNOWN 0.001 999 1 10 2 20
  PIN b INV 0.002 999 1 10 2 20
LATCH dff 8 Q=D;
  PIN D NONINV 0.002 999 0 0 0 0
  SEQ Q ANY RISING_EDGE
  CONTROL CK 0.004 999 5 50 6 60
  CONSTRAINT D 0.7 0.1
`;

export function readTexts(...texts: (string | Uint8Array)[]): CellLibrary {
  const files = Object.fromEntries(texts.map((text, index) => [`cells ${index}.lib`, text]));
  const folder = folderWith(files);
  return readLibrary(Object.keys(files).map((name) => join(folder, name)));
}

export function cellOf(library: CellLibrary, name?: string): LibraryCell {
  const cell = name ? library.cells.get(name) : [...library.cells.values()][0];
  if (!cell) throw new Error(`no cell ${name}`);
  return cell;
}

export function truthText(logic: Expression | undefined, variables: number): string | undefined {
  return logic && tableOf(variables, (...levels) => evaluate(logic, levels) & 1);
}
