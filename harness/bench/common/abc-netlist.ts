import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Conditions } from '../../../engine/design/conditions.ts';
import type { Model } from '../../../engine/design/model.ts';
import { parseCircuit } from '../../../engine/frontend/circuit.ts';
import type { PreparedCase } from '../../../suites/prepare.ts';
import { ABC_RECIPES } from '../../engines/abc-recipes.ts';
import { toolConditions } from '../../engines/hand-over.ts';
import { withScratchFolder } from '../../system/processes/scratch.ts';
import { abcOutput } from './abc.ts';

/** ABC's netlist of a combinational BLIF or PLA file under its recipe `resyn`, which ends with buffering and sizing. */
export function abcNetlist(prepared: PreparedCase, { library }: Conditions): Promise<Model> {
  const { libertyFile, driver, loadFf } = toolConditions(prepared);
  const circuit = prepared.circuitFile.endsWith('.pla') ? 'circuit.pla' : 'circuit.blif';
  return withScratchFolder(async (folder) => {
    writeFileSync(join(folder, circuit), readFileSync(prepared.circuitFile));
    writeFileSync(join(folder, 'cells.lib'), readFileSync(libertyFile));
    writeFileSync(join(folder, 'constraints'), `set_driving_cell ${driver}\nset_load ${loadFf}\n`);
    abcOutput(
      `read ${circuit}; strash; write_aiger in.aig; read_lib cells.lib; read_constr constraints; read in.aig; ${ABC_RECIPES.resyn}; write_verilog out.v`,
      folder,
    );
    // ABC spends a buffer between an input and an output. Leaving it there would hand a sizer an easy gain.
    const feedthrough = /\w*buf\w*\s+g\d+\(\.\w+\((pi\d+)\), \.\w+\((po\d+)\)\);/gi;
    const verilog = readFileSync(join(folder, 'out.v'), 'utf8').replace(feedthrough, 'assign $2 = $1;');
    return parseCircuit(verilog, `${prepared.name}.v`, { library });
  });
}
