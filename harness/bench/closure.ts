import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { measure } from '../../engine/analysis/measure.ts';
import type { Conditions } from '../../engine/design/conditions.ts';
import type { Model } from '../../engine/design/model.ts';
import { EFFORTS, type Effort } from '../../engine/flows/flow.ts';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { writeSpef } from '../../engine/formats/spef/write.ts';
import { writeVerilog } from '../../engine/formats/verilog/write.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { placementFaults } from '../../engine/physical/placement/faults.ts';
import { technologyOf } from '../../engine/physical/technology.ts';
import { readText } from '../../engine/reading/text.ts';
import { InputError } from '../../engine/support/errors.ts';
import { checkEquivalence } from '../../engine/verify/equivalence.ts';
import { type PreparedCase, prepareCases } from '../../suites/prepare.ts';
import { loadSuite } from '../../suites/suite.ts';
import { repeated } from '../cli/options/option-values.ts';
import { toolConditions } from '../engines/hand-over.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatTable } from '../system/terminal/table.ts';
import { suiteFromAnywhere } from './common/arguments.ts';
import { cpuSeconds } from './common/cpu-time.ts';
import { percentAbove } from './common/percent.ts';

interface Flags {
  readonly suite: string;
  readonly only?: string[];
  readonly flow: string;
  readonly effort?: Effort;
}

/** Lays out combinational circuits on real cells at their delay limits. OpenSTA times each from our Verilog and SPEF. */
export async function run(args: string[]): Promise<void> {
  const flags = new Command('closure')
    .option('--suite <name|file>', 'circuits with delay limits', 'layout-sky130')
    .option('--only <glob>', 'only the cases with a matching name', repeated)
    .option('--flow <name>', 'a layout flow', 'constant-delay')
    .addOption(new Option('--effort <effort>').choices(EFFORTS))
    .parse(args, { from: 'user' })
    .opts<Flags>();
  const rows: string[][] = [];
  for (const prepared of await prepareCases(loadSuite(suiteFromAnywhere(flags.suite)), { only: flags.only })) {
    rows.push(await rowOf(prepared, flags));
  }
  const titles = [
    'circuit',
    'target ns',
    'cells',
    'area',
    'wire µm',
    'against target',
    'OpenSTA against ours',
    'CPU s',
    'check',
  ];
  console.log(formatTable(titles, rows));
}

async function rowOf(prepared: PreparedCase, { flow, effort }: Flags): Promise<string[]> {
  const { name, maxDelayNs } = prepared;
  if (!maxDelayNs) throw new InputError(`the case ${name} has no maxDelayNs`);
  const conditions = loadConditions(prepared.conditions);
  const source = readCircuit(prepared.circuitFile);
  const start = cpuSeconds();
  const { netlist, notes } = await synthesize(source, conditions, { flow, effort, maxDelayNs });
  for (const text of notes) console.error(`${name}: ${text}`);
  const seconds = cpuSeconds() - start;
  const { cells, area, delayNs, wireLengthUm = 0 } = measure(netlist, conditions);
  const [fault] = placementFaults(netlist, technologyOf(conditions));
  return [
    name,
    ...[maxDelayNs, cells, Math.round(area), Math.round(wireLengthUm)].map(String),
    percentAbove(delayNs, maxDelayNs),
    percentAbove(await openStaDelayNs(netlist, prepared, conditions), delayNs),
    seconds.toFixed(1),
    fault ?? checkEquivalence(source, netlist).status,
  ];
}

function openStaDelayNs(netlist: Model, prepared: PreparedCase, { driver, loadFf }: Conditions): Promise<number> {
  return withScratchFolder(async (folder) => {
    const liberty = readText(toolConditions(prepared).libertyFile);
    const script = [
      'read_liberty cells.lib',
      'read_verilog top.v',
      'link_design top',
      'set_cmd_units -time ns -capacitance fF',
      `create_clock -name c -period ${prepared.maxDelayNs}`,
      'set_input_delay -clock c 0 [all_inputs]',
      'set_output_delay -clock c 0 [all_outputs]',
      driver ? `set_driving_cell -lib_cell {${driver.name}} [all_inputs]` : '',
      `set_load ${loadFf} [all_outputs]`,
      'read_spef top.spef',
      'report_checks -digits 5',
    ];
    writeFileSync(join(folder, 'cells.lib'), liberty.replace(/default_wire_load(_selection)?\s*:[^;]*;/g, ''));
    writeFileSync(join(folder, 'top.v'), writeVerilog(netlist).replace(/module [^\s(]+/, 'module top'));
    writeFileSync(join(folder, 'top.spef'), writeSpef(netlist));
    writeFileSync(join(folder, 'sta.tcl'), `${script.join('\n')}\n`);
    const report = execFileSync('sta', ['-no_splash', '-no_init', '-exit', 'sta.tcl'], {
      cwd: folder,
      encoding: 'utf8',
    });
    const arrival = /([\d.]+)\s+data arrival time/.exec(report);
    if (!arrival || /^Error|^Warning.*top\./m.test(report)) throw new Error(`OpenSTA on ${prepared.name}: ${report}`);
    return Number(arrival[1]);
  });
}
