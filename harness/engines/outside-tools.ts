import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError } from '../../engine/support/errors.ts';
import { shortHash } from '../records/hash.ts';
import { codeHash } from '../run/code-hash.ts';
import { CaseFailure } from '../system/processes/limits.ts';
import { exitFailure, lastWords } from '../system/processes/run-program.ts';
import { temporaryFilesIn } from '../system/processes/scratch.ts';
import { ABC_RECIPES } from './abc-recipes.ts';
import type { Driver, Engine } from './engine.ts';
import { TOOL_FILES } from './tool-files.ts';
import { toolVersion } from './tool-version.ts';

/** A known tool. It works in the task's folder on `TOOL_FILES`, so no user's path or name enters its script. */
interface Tool {
  /** The variable that names its program, and the names to look for on the PATH otherwise. */
  readonly variable: string;
  readonly programs: readonly string[];
  readonly versionArguments: readonly string[];
  readonly flows: Readonly<Record<string, string>>;
  script(flow: string): string[];
  scriptArguments(file: string): string[];
}

const { circuit, liberty, constraints, mapped } = TOOL_FILES;
const yosysAbc = `abc -liberty ${liberty} -constr ${constraints}`;

const TOOLS: Readonly<Record<string, Tool>> = {
  abc: {
    variable: 'GATEWATCH_ABC',
    programs: ['berkeley-abc', 'abc', 'yosys-abc'],
    // With -s ABC reads no abc.rc, whose aliases would make results depend on the user.
    versionArguments: ['-s', '-c', 'version'],
    flows: ABC_RECIPES,
    script: (flow) => [
      // Going through AIGER puts the nodes in a standard order, on which ABC's results depend.
      `read_blif ${circuit}; strash; write_aiger -s circuit.aig`,
      `read_lib ${liberty}; read_constr ${constraints}; read circuit.aig`,
      flow,
      `write_verilog ${mapped}`,
    ],
    scriptArguments: (file) => ['-s', '-f', file],
  },
  yosys: {
    variable: 'GATEWATCH_YOSYS',
    programs: ['yosys'],
    versionArguments: ['-V'],
    flows: {
      default: `synth -flatten; ${yosysAbc}`,
      // Current Yosys has no `abc -fast`, so the script is spelt out.
      fast: `synth -flatten -noabc; ${yosysAbc} -script +strash;dretime;map;buffer;upsize;dnsize`,
    },
    script: (flow) => [`read_blif -sop ${circuit}`, flow, 'opt_clean -purge', `write_verilog -noattr ${mapped}`],
    scriptArguments: (file) => ['-q', '-s', file],
  },
};

export const TOOL_NAMES = Object.keys(TOOLS);

/** ABC or Yosys as installed, with its recipes and the configuration's `scripts` as flows. */
export async function toolEngine(name: string, scripts: Readonly<Record<string, string>> = {}): Promise<Engine> {
  const tool = TOOLS[name];
  const program = findProgram(name, tool);
  const flows = { ...tool.flows, ...scripts };
  const version = await toolVersion({ command: [program, ...tool.versionArguments] });
  const handOver = ['outside-tools', 'hand-over'].map((module) => codeHash(`harness/engines/${module}.js`));
  return {
    name,
    hash: shortHash(name, version, flows, handOver),
    isSeeded: true,
    defaultFlows: Object.keys(scripts).length > 0 ? Object.keys(scripts) : ['default'],
    knownFlows: Object.keys(flows),
    layoutFlows: [],
    build: async () => toolDriver({ ...tool, flows }, program, name),
  };
}

function findProgram(name: string, { variable, programs }: Tool): string {
  const chosen = process.env[variable];
  if (chosen) return /[\\/]/.test(chosen) ? resolve(chosen) : chosen;
  const folders = (process.env.PATH ?? '').split(delimiter);
  const ending = process.platform === 'win32' ? '.exe' : '';
  const found = programs
    .flatMap((program) => folders.map((folder) => resolve(folder, program + ending)))
    .find(existsSync);
  if (found) return found;
  throw new InputError(`the engine ${name} needs ${programs.join(' or ')} on the PATH, or its path in ${variable}`);
}

function toolDriver(tool: Tool, program: string, title: string): Driver {
  return async ({ prepared, flow, seed, folder, netlistFile, worker }) => {
    await worker.call('handOver', prepared, folder, seed);
    writeFileSync(join(folder, 'script'), `${tool.script(tool.flows[flow]).join('\n')}\n`);
    return {
      title,
      command: [program, ...tool.scriptArguments('script')],
      cwd: folder,
      env: temporaryFilesIn(folder),
      async finish(finished) {
        if (finished.exitCode !== 0) throw exitFailure(title, finished);
        // ABC exits with 0 after a command that failed.
        if (!existsSync(join(folder, mapped))) {
          throw new CaseFailure('error', `${title} wrote no netlist${lastWords(finished)}`);
        }
        await worker.call('takeBack', prepared, folder, netlistFile);
        rmSync(join(folder, mapped));
        return {};
      },
    };
  };
}
