import { type Command, InvalidArgumentError, Option } from 'commander';
import { measure } from '../../../engine/analysis/measure.ts';
import type { Figures } from '../../../engine/design/figures.ts';
import type { Model } from '../../../engine/design/model.ts';
import { EFFORTS, type Effort, GOALS, type Goal } from '../../../engine/flows/flow.ts';
import { FLOW_NAMES } from '../../../engine/flows/flow-table.ts';
import { synthesize } from '../../../engine/flows/synthesize.ts';
import { writeBlif } from '../../../engine/formats/blif/write.ts';
import { writeVerilog } from '../../../engine/formats/verilog/write.ts';
import { extensionOf } from '../../../engine/reading/text.ts';
import { tuneCompiler } from '../../system/processes/compiler-flags.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { note } from '../../system/terminal/notes.ts';
import { StatusLine } from '../../system/terminal/status-line.ts';
import { type ActivityFlags, addActivityOption, recordedActivityFrom } from '../options/activity-option.ts';
import { addCircuitOptions, addHierarchyOptions, type CircuitFlags, circuitFrom } from '../options/circuit-options.ts';
import { addConditionOptions, type ConditionFlags, conditionsFrom, constrained } from '../options/condition-options.ts';
import { addLayoutOutputs, type LayoutOutputFlags, requireLayoutFlow, writeLayout } from '../options/layout-options.ts';
import { positiveNumber, wholeNumber } from '../options/option-values.ts';
import { refuseToReplaceInputs, writeAsNamed } from '../options/output-files.ts';

interface Flags extends ConditionFlags, CircuitFlags, ActivityFlags, LayoutOutputFlags {
  readonly goal?: Goal;
  readonly maxDelay?: number;
  readonly maxPower?: number;
  readonly effort?: Effort;
  readonly seed?: number;
  readonly set?: Record<string, string>;
  readonly verify?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  gatewatch synth adder.blif -o adder.v
  gatewatch synth adder.blif -o adder.v --lib cells.lib --goal power --max-delay 1.2
  gatewatch synth gcd.v -o sized.v --lib cells.lib --sdc gcd.sdc --saif gcd.saif --flow gp-sizing
  gatewatch synth pkg.sv alu.sv core.sv -o netlist.v --top core --param WIDTH=16 -I include
  gatewatch synth -f core.f -o netlist.v --lib cells.lib --sdc core.sdc --saif run.vcd
  gatewatch synth adder.blif -o adder.v --flow constant-delay --max-delay 1.2 --def adder.def --spef adder.spef`;

export function register(program: Command): void {
  const command = program
    .command('synth')
    .description('synthesise a circuit to a netlist of library cells')
    .argument(
      '[circuit...]',
      'Verilog files, RTL or structural; or BLIF, PLA, BENCH, AIGER or a saved design. It may be mapped',
    )
    .requiredOption(
      '-o, --output <file>',
      'the netlist: Verilog; BLIF if it ends in .blif; a saved design, with its layout, if in .gwd',
    );
  addHierarchyOptions(addCircuitOptions(addActivityOption(addConditionOptions(addLayoutOutputs(command)))))
    .addOption(new Option('--flow <name>', 'the sequence of passes (default: default)').choices(FLOW_NAMES))
    .addOption(
      new Option('--goal <goal>', 'what to minimise (default: balanced, which is power × delay)').choices(GOALS),
    )
    .option('--max-delay <ns>', 'a limit on the delay; exit 1 if it is missed', positiveNumber)
    .option('--max-power <uw>', 'a limit on the power; exit 1 if it is missed', positiveNumber)
    .addOption(new Option('--effort <effort>', 'how much work to spend (default: normal)').choices(EFFORTS))
    .option('--seed <n>', 'the seed of every random choice (default: 1)', wholeNumber)
    .option(
      '--set <name=value>',
      "one of the flow's own settings, which `gatewatch flows` lists; repeatable",
      addSetting,
    )
    .option('--verify', 'prove the netlist equal to its source; exit 1 if it differs')
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', EXAMPLES)
    .action(synth);
}

function addSetting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Expected NAME=VALUE.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}

async function synth(paths: readonly string[], given: Flags, command: Command): Promise<void> {
  const path = paths.at(-1) ?? given.fileList?.at(-1) ?? command.error("error: missing required argument 'circuit'");
  const flags = paths.length > 1 ? { ...given, file: [...(given.file ?? []), ...paths.slice(0, -1)] } : given;
  tuneCompiler();
  const stagesMs: Record<string, number> = {};
  const onStage = (name: string, elapsedMs: number): void => {
    stagesMs[name] = (stagesMs[name] ?? 0) + elapsedMs;
  };
  const timed = <Result>(name: string, step: () => Result): Result => {
    const start = performance.now();
    const result = step();
    onStage(name, performance.now() - start);
    return result;
  };
  requireLayoutFlow(flags);
  const { lib = [], lef = [], file = [], sdc, saif } = flags;
  refuseToReplaceInputs(
    [flags.output, flags.def, flags.spef],
    [path, ...lib, ...lef, ...file, ...(flags.fileList ?? []), sdc, saif],
  );
  const unread = timed('library', () => conditionsFrom(flags));
  const source = timed('read', () => circuitFrom(path, unread.library, flags));
  const conditions = await constrained(unread, source);
  const { flow, goal, effort, seed, maxDelay: maxDelayNs, maxPower: maxPowerUw, set: settings, verify } = flags;
  // Only ports and registers keep their names, so the rest of the netlist is simulated from them.
  const stimulus = (await recordedActivityFrom(source, conditions, flags))?.stimulus;
  const status = new StatusLine();
  const onProgress = (stage: string, share?: number): void => status.show(stage, share);
  const options = { stimulus, flow, goal, effort, seed, maxDelayNs, maxPowerUw, settings, verify, onStage, onProgress };
  const {
    netlist,
    notes,
    missed: missedSettings,
  } = await synthesize(source, conditions, options).finally(() => status.end());
  const write = await writerFor(flags.output);
  timed('write', () => writeAsNamed(flags.output, write(netlist)));
  await writeLayout(netlist, conditions, flags);
  const figures = timed('figures', () => measure(netlist, conditions, { stimulus, source }));
  const missed = [...missedLimits(figures, flags), ...(figures.violations ?? []), ...missedSettings];
  for (const text of [...notes, ...missed]) note(text);
  if (flags.json) console.log(jsonText({ ...figures, met: missed.length === 0, notes, stagesMs }));
  else console.log((await import('../../system/terminal/figures-text.ts')).formatFigures(figures));
  if (missed.length > 0) process.exitCode = EXIT_AGAINST;
}

async function writerFor(path: string): Promise<(netlist: Model) => string | Uint8Array> {
  const extension = extensionOf(path);
  if (extension === 'gwd') return (await import('../../../engine/formats/saved/write.ts')).writeSavedDesign;
  return extension === 'blif' ? writeBlif : writeVerilog;
}

function missedLimits({ delayNs, powerUw }: Figures, { maxDelay, maxPower }: Flags): string[] {
  const limits = [
    { name: 'delay', unit: 'ns', limit: maxDelay, reached: delayNs },
    { name: 'power', unit: 'µW', limit: maxPower, reached: powerUw },
  ];
  return limits
    .filter(({ limit, reached }) => limit !== undefined && reached > limit)
    .map(
      ({ name, unit, limit, reached }) =>
        `the ${name} limit of ${limit} ${unit} was missed: the best netlist has ${reached.toPrecision(5)} ${unit}`,
    );
}
