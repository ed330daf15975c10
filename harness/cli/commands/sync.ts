import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../engine/support/errors.ts';
import { openProject, type Project, storeOption } from '../../project/project.ts';
import { DataBranch } from '../../records/data-branch.ts';
import { noteSkip } from '../../records/store.ts';
import { syncStore } from '../../records/sync.ts';
import { Repository } from '../../system/git/repository.ts';
import { withScratchFolder } from '../../system/processes/scratch.ts';
import { jsonText } from '../../system/terminal/json.ts';

interface Flags {
  readonly store?: string;
  readonly remote: string;
  readonly branch: string;
  readonly pull?: boolean;
  readonly untrusted?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  gatewatch sync
  gatewatch sync --pull
  gatewatch sync --pull --untrusted --remote contributor`;

export function register(program: Command): void {
  program
    .command('sync')
    .description('share the store through a data branch: fetch what it lacks, and push what the branch lacks')
    .addHelpText('after', EXAMPLES)
    .option('--remote <name|url>', 'the repository that holds the branch', 'origin')
    .option('--branch <name>', 'the data branch', 'gatewatch-data')
    .option('--pull', 'only fetch')
    .option('--untrusted', "for a fork's branch: only fetch, and never use what comes as a baseline")
    .addOption(storeOption())
    .option('--json', 'print the counts as JSON')
    .action(sync);
}

async function sync(flags: Flags): Promise<void> {
  const project = await openProject(flags);
  if (project.repository) return syncThrough(project.repository, project, flags);
  await withScratchFolder(async (folder) => {
    const scratch = new Repository(folder);
    await scratch.git(['init', '--quiet', '--bare']);
    await syncThrough(scratch, project, flags);
  });
}

async function syncThrough(repository: Repository, { store, committed }: Project, flags: Flags): Promise<void> {
  if ((await repository.tryGit(['check-ref-format', `refs/heads/${flags.branch}`])) === undefined) {
    throw new InputError(`"${flags.branch}" cannot be the name of a branch`);
  }
  const branch = new DataBranch(repository, await remoteOf(repository, flags.remote), flags.branch);
  const result = await syncStore(store, branch, {
    pullOnly: flags.pull || flags.untrusted,
    untrusted: flags.untrusted,
    isCommitted: committed.has,
  });
  for (const message of result.skipped) noteSkip(message);
  const summary = `Pulled ${result.pulled} and pushed ${result.pushed} files of ${flags.branch}.`;
  console.log(flags.json ? jsonText(result) : summary);
}

async function remoteOf(repository: Repository, given: string): Promise<string> {
  if ((await repository.remoteUrl(given)) || (given.includes(':') && !existsSync(given))) return given;
  if (existsSync(given)) return resolve(given);
  throw new InputError(`there is no remote "${given}"; give a remote's name, a URL or a path with --remote`);
}
