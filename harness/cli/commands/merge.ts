import { realpathSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../engine/support/errors.ts';
import { openProject, storeOption } from '../../project/project.ts';
import { copyDrawing } from '../../records/drawings.ts';
import { mergeShards } from '../../records/shards.ts';
import { readRecord, Store } from '../../records/store.ts';
import { asHearsay } from '../../records/untrusted.ts';
import { formatRun, isGood } from '../../run/run-table.ts';
import { EXIT_AGAINST } from '../../system/terminal/exit-codes.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { note } from '../../system/terminal/notes.ts';

interface Flags {
  readonly store?: string;
  readonly untrusted?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  gatewatch merge
  gatewatch merge part1 part2 part3
  gatewatch merge downloaded-artifact --untrusted`;

export function register(program: Command): void {
  program
    .command('merge')
    .description('join the shards of a run into one stored record; an incomplete set is refused')
    .addHelpText('after', EXAMPLES)
    .argument('[shards...]', "stores that hold shards, or shards' files (default: the store's own shards)")
    .option('--untrusted', 'for shards from a fork: the record is shown, but never used as a baseline')
    .addOption(storeOption())
    .option('--json', 'print the list of joined records instead of their tables')
    .action(merge);
}

async function merge(paths: string[], flags: Flags): Promise<void> {
  const { store, committed } = await openProject(flags);
  const files = [
    ...new Set((paths.length > 0 ? paths : [store.folder]).flatMap((path) => shardFilesAt(resolve(path)))),
  ];
  const parts = files.map((file) => {
    const part = readRecord(file);
    if (!part.shard) throw new InputError('this is a whole run, not a shard', { file });
    return part;
  });
  const isUntrusted = flags.untrusted || files.some(committed.has);
  const records = mergeShards(parts).map((record) => (isUntrusted ? asHearsay(record) : record));
  store.requireWritable();
  let missing = 0;
  for (const [at, { results }] of parts.entries()) {
    const origin = new Store(dirname(dirname(files[at])));
    for (const result of results.filter((each) => each.status !== 'failed')) {
      const verilog = origin.netlist(result.netlist) ?? store.netlist(result.netlist);
      if (verilog === undefined) missing++;
      else store.addNetlist(verilog);
      if (result.status === 'passed' && result.drawing) copyDrawing(result.drawing, { from: origin, to: store });
    }
  }
  if (missing > 0) note(`${missing} netlists were not beside their shards, so they cannot be measured again`);
  const stored = records.map((record) => store.add(record));
  store.requireStored();
  for (const file of files.filter((each) => dirname(each) === join(store.folder, 'shards')))
    rmSync(file, { force: true });
  if (flags.json) console.log(jsonText(records));
  else console.log(records.map((record, at) => `${formatRun(record)}\nRecord: ${stored[at]}`).join('\n\n'));
  if (!records.every(isGood)) process.exitCode = EXIT_AGAINST;
}

function shardFilesAt(path: string): string[] {
  const files = statSync(path, { throwIfNoEntry: false })?.isFile()
    ? [realpathSync(path)]
    : new Store(path).shardFiles();
  if (files.length === 0)
    throw new InputError('there are no shards here; `run --shard I/N` makes them', { file: path });
  return files;
}
