import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../engine/support/errors.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { npm } from '../engines/packages.ts';
import { CONFIG_FILE } from '../project/project.ts';
import { runToSuccess } from '../system/processes/run-program.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import type { FoundDesign } from './find-design.ts';

/** File contents by their path from the top of the repository. */
export type Files = Record<string, string | Buffer>;

export const STARTER_ENGINES = ['command', 'abc', 'yosys', 'builtin'] as const;
export type StarterEngine = (typeof STARTER_ENGINES)[number];

export type Forge = 'github' | 'gitlab';

const INSTALL_HERE = /^( *)# Install here what.*/gm;
const ACTION = '.github/actions/gatewatch';
const WORKFLOWS = ['gate', 'comment', 'nightly'].map((name) => `.github/workflows/gatewatch-${name}.yml`);
const DEBIAN_PACKAGES: Partial<Record<StarterEngine, string>> = { abc: 'berkeley-abc', yosys: 'yosys' };

const SUITE = `{
  "version": 1,
  "name": "bench",
  "cases": [
    { "name": "adder8", "adder": { "bits": 8 } },
    { "name": "multiplier4", "multiplier": { "bits": 4 } },
    { "name": "rom6x8", "rom": { "addressBits": 6, "dataBits": 8, "seed": 1 } }
  ]
}
`;

const FLOW = `// Replace this with your own flow, in any language: gatewatch.config.json says how it is started.
// It gets a circuit and a Liberty file, and must write a Verilog netlist of the library's cells.
import { spawnSync } from 'node:child_process';

const [circuit, liberty, netlist] = process.argv.slice(2).map((path) => \`"\${path}"\`);
const script = \`read_lib \${liberty}; read \${circuit}; strash; dc2; map; topo; write_verilog \${netlist}\`;

for (const abc of ['berkeley-abc', 'abc', 'yosys-abc']) {
  const { status, error } = spawnSync(abc, ['-s', '-c', script], { stdio: 'inherit' });
  if (!error) process.exit(status ?? 1);
}
console.error('bench/flow.mjs is an example that calls ABC: install that, or put your own flow in its place');
process.exit(1);
`;

/** A configuration, a small suite and, for an engine of the user's own, a script to start from. */
export function starterFiles(engine: StarterEngine): Files {
  const own = '{ "command": ["node", "bench/flow.mjs", "{blif}", "{liberty}", "{netlist}"] }';
  return {
    [CONFIG_FILE]: `{\n  "version": 1,\n  "suite": "bench/suite.json",\n  "engine": ${engine === 'command' ? own : `"${engine}"`}\n}\n`,
    'bench/suite.json': SUITE,
    ...(engine === 'command' && { 'bench/flow.mjs': FLOW }),
  };
}

/** A configuration and a suite for the repository's own RTL, with a clock period to start from. */
export function designFiles({ top, files, clock, reset }: FoundDesign, engine: StarterEngine): Files {
  const paths = files.map((file) => `../${file}`);
  const verilog = { top, ...(paths.length > 1 && { files: paths.slice(0, -1) }) };
  const cases = [{ name: top, file: paths.at(-1), verilog, ...(clock && { sdc: `${top}.sdc` }), reset }];
  const sdc = `# Set the period that the design must meet, in the library's unit of time.
create_clock -name ${clock} -period 10 [get_ports ${clock}]
set_input_delay -clock ${clock} 0 [all_inputs -no_clocks]
set_output_delay -clock ${clock} 0 [all_outputs]
`;
  const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;
  return {
    [CONFIG_FILE]: json({ version: 1, subject: 'design', suite: 'bench/suite.json', engine }),
    'bench/suite.json': json({ version: 1, name: 'bench', effort: 'low', cases }),
    ...(clock && { [`bench/${top}.sdc`]: sdc }),
  };
}

/**
 * The workflows that gatewatch's own repository runs. With `origin`, as OWNER/REPO@REF, they use the action from
 * there; without, from a copy in the repository.
 */
export function workflowFiles(engine: StarterEngine | undefined, origin: string | undefined): Files {
  const debian = engine && DEBIAN_PACKAGES[engine === 'command' ? 'abc' : engine];
  const install = `- run: sudo apt-get update && sudo apt-get install --yes ${debian}`;
  const adapted = (path: string): string =>
    readFileSync(packagePath(path), 'utf8')
      .replace(/^( {2}SUITE:) .*/m, "$1 ''")
      .replace(INSTALL_HERE, (line, indent) => (debian ? `${line}\n${indent}${install}` : line))
      .replaceAll(`./${ACTION}`, origin ? origin.replace('@', `/${ACTION}@`) : `./${ACTION}`);
  return Object.fromEntries(WORKFLOWS.map((path) => [path, adapted(path)]));
}

/** The action, with the running gatewatch packed beside it: CI then measures with just the version that the user has. */
export async function actionFiles(forge: Forge = 'github'): Promise<Files> {
  const packed = await withScratchFolder(async (folder) => {
    await runToSuccess(
      npm(['pack', '--ignore-scripts', '--offline', '--pack-destination', folder], packagePath()),
    ).catch((error) => {
      throw new InputError(`gatewatch could not pack itself (--action needs no copy): ${messageOf(error)}`);
    });
    return readFileSync(join(folder, readdirSync(folder)[0]));
  });
  const folder = forge === 'github' ? ACTION : '.gitlab/gatewatch';
  return {
    ...(forge === 'github' && { [`${ACTION}/action.yml`]: readFileSync(packagePath(ACTION, 'action.yml')) }),
    [`${folder}/install.sh`]: readFileSync(packagePath(ACTION, 'install.sh')),
    [`${folder}/gatewatch.tgz`]: packed,
    [`${folder}/.gitignore`]: '!gatewatch.tgz\n',
  };
}

/** To be included from `.gitlab-ci.yml`, which is written too where there is none. */
export function pipelineFiles(engine: StarterEngine | undefined): Files {
  const debian = engine && DEBIAN_PACKAGES[engine === 'command' ? 'abc' : engine];
  const install = `- apt-get update && apt-get install --yes ${debian}`;
  const pipeline = readFileSync(packagePath('harness/ci/gitlab-pipeline.yml'), 'utf8');
  return {
    '.gitlab/gatewatch.yml': pipeline.replace(INSTALL_HERE, (line, indent) =>
      debian ? `${line}\n${indent}${install}` : line,
    ),
    '.gitlab-ci.yml': 'include:\n  - local: .gitlab/gatewatch.yml\n',
  };
}
