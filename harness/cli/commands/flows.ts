import { Argument, type Command } from 'commander';
import { FLOW_NAMES, FLOWS } from '../../../engine/flows/flow-table.ts';
import { printJson } from '../../system/terminal/json.ts';

interface ListedSetting {
  readonly name: string;
  readonly summary: string;
  readonly default: string;
  /** Null for a number. */
  readonly choices: readonly string[] | null;
}

const EXAMPLES = `
Examples:
  gatewatch flows
  gatewatch flows greedy-sizing`;

export function register(program: Command): void {
  program
    .command('flows')
    .description('list the flows of the built-in engine, with the settings that `synth --set` takes for each')
    .addArgument(new Argument('[flow]', 'only this one').choices(FLOW_NAMES))
    .option('--json', 'print JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (only: string | undefined, { json }: { json?: boolean }, command: Command) => {
      const names = only ? [only] : FLOW_NAMES;
      const flows = await Promise.all(names.map(async (name) => ({ name, settings: await settingsOf(name) })));
      if (json) printJson(flows);
      else console.log(flows.map(({ name, settings }) => describe(name, settings, command)).join('\n\n'));
    });
}

async function settingsOf(flow: string): Promise<ListedSetting[]> {
  const { settings = {} } = await FLOWS[flow]();
  return Object.entries(settings).map(([name, { summary, fallback, choices }]) => ({
    name,
    summary,
    default: fallback,
    choices: choices ?? null,
  }));
}

function describe(flow: string, settings: readonly ListedSetting[], command: Command): string {
  const help = command.createHelp();
  const width = (process.stdout.columns || 80) - 6;
  const lines = settings.map(({ name, summary, default: fallback, choices }) => {
    const text = help.boxWrap(`${summary} (default: ${fallback})`, width).replace(/^/gm, '      ');
    return `  --set ${name}=${choices?.join('|') ?? 'NUMBER'}\n${text}`;
  });
  return [flow, ...(lines.length > 0 ? lines : ['  no settings'])].join('\n');
}
