import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Model } from '../../../design/model.ts';
import { writeVerilog } from '../../../formats/verilog/write.ts';
import { type ConditionSpec, loadConditions } from '../../../frontend/load-conditions.ts';
import { builtInLibraryPath } from '../../../library/built-in/path.ts';
import { readText } from '../../../reading/text.ts';
import { runTool, scratchFolder } from '../../../testing/judges.ts';

/** At a very long period, OpenSTA takes close slacks as equal, and reports a path that is not the longest. */
const PERIOD_NS = 50;

export interface StaJob {
  readonly verilog: string;
  readonly sdc: string;
  readonly spef?: string;
  readonly isHold?: boolean;
}

/** For each job, OpenSTA's slack at each timed endpoint, in the library's unit. Any complaint of its is an error. */
export function openStaSlacks(jobs: readonly StaJob[], libertyFile = builtInLibraryPath()): Map<string, number>[] {
  const folder = scratchFolder();
  writeFileSync(
    join(folder, 'cells.lib'),
    readText(libertyFile).replace(/default_wire_load(_selection)?\s*:[^;]*;/g, ''),
  );
  const script = jobs.flatMap(({ verilog, sdc, spef, isHold }, k) => {
    writeFileSync(join(folder, `${k}.v`), verilog.replace(/module [^\s(]+/, `module top${k}`));
    if (spef) writeFileSync(join(folder, `${k}.spef`), spef);
    const reading = [`read_verilog ${k}.v`, `link_design top${k}`, sdc, ...(spef ? [`read_spef ${k}.spef`] : [])];
    return [
      ...reading,
      'puts @job',
      `report_checks -path_delay ${isHold ? 'min' : 'max'} -format end -group_count 100000 -digits 5`,
    ];
  });
  writeFileSync(join(folder, 'sta.tcl'), ['read_liberty cells.lib', 'puts @read', ...script, 'exit\n'].join('\n'));
  const report = runTool('sh', ['-c', 'sta -no_splash -no_init -exit sta.tcl 2>&1'], folder).split('@read')[1];
  const complaint = /^(Error|Warning)(?!.*black box).*/m.exec(report);
  if (complaint) throw new Error(`OpenSTA: ${complaint[0]}`);
  return report
    .split('@job')
    .slice(1)
    .map((part) => {
      const slacks = new Map<string, number>();
      for (const [, end, slack] of part.matchAll(/^(\S+) \(\S+\) +\S+ +\S+ +(\S+) \((?:MET|VIOLATED)\)/gm)) {
        slacks.set(end, Math.min(Number(slack), slacks.get(end) ?? Infinity));
      }
      return slacks;
    });
}

/** OpenSTA's least clock period for each netlist. `clock` names the clock port, if any. */
export function openStaDelaysNs(
  netlists: readonly Model[],
  spec: ConditionSpec,
  clock?: string,
  spefs: string[] = [],
): number[] {
  const { driver, loadFf, library } = loadConditions(spec);
  const jobs = netlists.map((netlist, k) => ({
    verilog: writeVerilog(netlist),
    spef: spefs[k],
    sdc: `create_clock -name c -period ${PERIOD_NS} ${clock ? `[get_ports ${clock}]` : ''}
      set data [lsearch -all -inline -not -exact [all_inputs] ${clock ? `[get_ports ${clock}]` : 'none'}]
      set_input_delay -clock c 0 $data
      set_output_delay -clock c 0 [all_outputs]
      set_driving_cell -lib_cell ${driver.name} $data
      set_load ${loadFf / library.header.units.ff} [all_outputs]
      ${spec.wireLoad ? `set_wire_load_model -name ${spec.wireLoad}` : ''}`,
  }));
  return openStaSlacks(jobs, spec.liberty?.[0]).map((slacks) => PERIOD_NS - Math.min(...slacks.values()));
}
