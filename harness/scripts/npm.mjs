// What npm's scripts share. They are plain JavaScript, because nothing is installed or built yet.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

export function node(...args) {
  const { status } = spawnSync(process.execPath, args, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 2);
}

export function npm(...args) {
  const manager = process.env.npm_execpath;
  if (!manager) throw new Error('run this through npm');
  node(manager, ...args);
}

/** The compiler's binary is an optional package, as is the bundler's. */
export function hasBuildTools() {
  const binaries = [`@typescript/typescript-${process.platform}-${process.arch}`, 'assemblyscript'];
  return binaries.every((name) => existsSync(`node_modules/${name}`));
}

/** The flags undo what an outer `npm install --global` or `--omit` passes down through the environment. */
export function installBuildTools() {
  const here = ['--global=false', '--location=project', `--prefix=${process.cwd()}`];
  const all = ['--include=dev', '--include=optional'];
  npm('install', ...here, ...all, '--no-save', '--ignore-scripts', '--no-audit', '--no-fund');
}
