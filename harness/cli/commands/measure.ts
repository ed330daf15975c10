import type { Command } from 'commander';
import { measure } from '../../../engine/analysis/measure.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { note } from '../../system/terminal/notes.ts';
import { type ActivityFlags, addActivityOption, recordedActivityFrom } from '../options/activity-option.ts';
import { addCircuitOptions, type CircuitFlags, circuitFrom } from '../options/circuit-options.ts';
import { addConditionOptions, type ConditionFlags, conditionsFrom, constrained } from '../options/condition-options.ts';
import { addLayoutInputs, type LayoutFlags, readLayout } from '../options/layout-options.ts';

interface Flags extends ConditionFlags, CircuitFlags, ActivityFlags, LayoutFlags {
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  gatewatch measure adder.v --lib cells.lib --driver INVX2 --load-ff 5
  gatewatch measure gcd.v --lib cells.lib --sdc gcd.sdc
  gatewatch measure gcd.v --lib cells.lib --sdc gcd.sdc --saif run.vcd --saif-scope tb/dut --saif-window 1us:5us
  gatewatch measure adder.v --lib cells.lib --lef cells.lef --def adder.def
  gatewatch measure adder.v --lib cells.lib --spef adder.spef`;

export function register(program: Command): void {
  const command = program
    .command('measure')
    .description('print the area, delay and power of a mapped netlist')
    .argument('<netlist>');
  addLayoutInputs(addCircuitOptions(addActivityOption(addConditionOptions(command))))
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', EXAMPLES)
    .action(measureFile);
}

async function measureFile(path: string, flags: Flags): Promise<void> {
  const given = conditionsFrom(flags);
  const netlist = circuitFrom(path, given.library, flags);
  const conditions = await constrained(given, netlist);
  const isRoutable = await readLayout(netlist, conditions, flags);
  const recorded = await recordedActivityFrom(netlist, conditions, flags);
  const figures = measure(netlist, conditions, { ...recorded, glitches: true, details: flags.json });
  const { violations = [], holdSlackNs = 0 } = figures;
  const missed = [
    ...violations,
    ...(holdSlackNs < 0 ? [`hold is missed by ${Number(-holdSlackNs.toPrecision(4))} ns`] : []),
  ];
  for (const text of missed) note(text);
  if (!isRoutable || missed.length > 0) process.exitCode = EXIT_AGAINST;
  if (flags.json) return console.log(jsonText(figures));
  const { formatCriticalPath, formatFigures, formatModules } = await import('../../system/terminal/figures-text.ts');
  console.log(formatFigures(figures));
  const modules = formatModules(figures);
  if (modules) console.log(`\n${modules}`);
  if (figures.criticalPath.length > 0) console.log(`\n${formatCriticalPath(figures)}`);
}
