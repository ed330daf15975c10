import { copyFileSync, existsSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachePath } from '../../engine/support/cache-path.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { shortHash } from '../records/hash.ts';
import type { Revision } from '../system/git/revision.ts';
import { withLock } from '../system/processes/lock.ts';
import type { Program } from '../system/processes/run-program.ts';
import { runBuildStep } from './build.ts';

type LockedPackages = Record<string, { version?: string; integrity?: string; optional?: boolean }>;

export function npm(args: readonly string[], cwd: string): Program {
  return { command: ['npm', ...args], cwd, title: `npm ${args.join(' ')}` };
}

/**
 * Gives a checkout the packages that its lock file names, as a link to an installation that has them: the user's,
 * the running gatewatch's, or else one in the cache. An installation can change, so call this before every use.
 */
export async function linkPackages(checkout: string, userRoot: string, revision: Revision): Promise<void> {
  const wanted = lockedPackages(join(checkout, 'package-lock.json'));
  const link = join(checkout, 'node_modules');
  if (provides(checkout, wanted)) return;
  const owner =
    [userRoot, packagePath()].find((root) => provides(root, wanted)) ?? (await install(checkout, wanted, revision));
  const target = join(owner, 'node_modules');
  if (existsSync(link) && readlinkSync(link) === target) return;
  rmSync(link, { force: true });
  symlinkSync(target, link, 'junction');
}

function lockedPackages(file: string): LockedPackages {
  try {
    const { '': _, ...packages } = JSON.parse(readFileSync(file, 'utf8')).packages;
    return packages;
  } catch {
    return {};
  }
}

/** npm lists what it installed in `node_modules/.package-lock.json`. Optional packages are for other platforms. */
function provides(root: string, wanted: LockedPackages): boolean {
  if (!existsSync(join(root, 'node_modules'))) return false;
  const installed = lockedPackages(join(root, 'node_modules/.package-lock.json'));
  return Object.entries(wanted).every(([path, { version, integrity, optional }]) =>
    installed[path] ? installed[path].version === version && installed[path].integrity === integrity : optional,
  );
}

async function install(checkout: string, wanted: LockedPackages, revision: Revision): Promise<string> {
  const folder = cachePath('packages', shortHash(wanted, process.platform, process.arch));
  await withLock(join(folder, 'lock'), async () => {
    if (existsSync(join(folder, 'ready'))) return;
    for (const name of ['package.json', 'package-lock.json', '.npmrc']) {
      if (existsSync(join(checkout, name))) copyFileSync(join(checkout, name), join(folder, name));
    }
    await runBuildStep(npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], folder), revision);
    writeFileSync(join(folder, 'ready'), '');
  });
  return folder;
}
