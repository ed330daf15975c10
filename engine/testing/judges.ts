import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { onTestFinished, type TestContext } from 'vitest';

const OSU018 = '/usr/share/qflow/tech/osu018/osu018_stdcells.lib';

/** On a user's machine a missing judge skips the test; in CI it fails it. */
export function lacking(context: TestContext, what: string): never {
  if (process.env.GATEWATCH_REQUIRE_JUDGES) throw new Error(`this test needs ${what}`);
  return context.skip(`needs ${what}`);
}

export function needTools(context: TestContext, ...commands: string[]): void {
  const folders = (process.env.PATH ?? '').split(delimiter);
  for (const command of commands) {
    if (!folders.some((folder) => existsSync(join(folder, command)))) lacking(context, `\`${command}\` on the PATH`);
  }
}

function needProgram(context: TestContext, variable: string, what: string): string {
  const path = process.env[variable];
  return path && existsSync(path) ? resolve(path) : lacking(context, `the path of ${what} in ${variable}`);
}

/** The path of a recent Yosys, such as conda-forge's. The one on the PATH is the distribution's, years older. */
export function needCurrentYosys(context: TestContext): string {
  return needProgram(context, 'GATEWATCH_CURRENT_YOSYS', 'a current Yosys');
}

/** The path of the ABC that comes with a recent Yosys. */
export function needCurrentAbc(context: TestContext): string {
  return needProgram(context, 'GATEWATCH_CURRENT_ABC', 'a current ABC');
}

/** A file or folder of third-party data, by its path below a folder of `GATEWATCH_DATA`. */
export function needData(context: TestContext, path: string): string {
  if (process.env.GATEWATCH_PUBLIC_DATA_ONLY && /^(tools\/|baselines\/|benchmarks$)/.test(path))
    context.skip(`${path} is not among the pinned files`);
  const folders = (process.env.GATEWATCH_DATA ?? '').split(delimiter).filter(Boolean);
  return (
    folders.map((folder) => resolve(folder, path)).find(existsSync) ?? lacking(context, `${path} in GATEWATCH_DATA`)
  );
}

export function needDataFiles(context: TestContext, folder: string): string[] {
  const found = needData(context, folder);
  return readdirSync(found)
    .sort()
    .map((name) => join(found, name));
}

export function needOsu018(context: TestContext): string {
  return existsSync(OSU018) ? OSU018 : lacking(context, "Debian's qflow-tech-osu018");
}

/** Runs a tool to its end and returns what it printed. */
export function runTool(command: string, args: readonly string[], cwd?: string): string {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: 2 ** 28 });
}

/** An empty folder that is removed when the running test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'gatewatch-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
