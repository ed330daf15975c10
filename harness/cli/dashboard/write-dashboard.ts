import { existsSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { InputError } from '../../../engine/support/errors.ts';
import { DATA_FOLDER, type Limits } from '../../../reports/site/site-data.ts';
import { checkDestination, type WrittenSite, writeSite } from '../../../reports/site/write-site.ts';
import { resolveRules } from '../../compare/rules.ts';
import { readConfig, variesIn } from '../../project/config.ts';
import { openProject, type Project } from '../../project/project.ts';
import type { Drawing } from '../../records/drawing.ts';
import { readDrawing } from '../../records/drawings.ts';
import { countOf } from '../../records/format.ts';
import { HARNESS_METRICS } from '../../records/metrics.ts';
import type { RunRecord } from '../../records/run-record.ts';
import type { OnSkip, Store } from '../../records/store.ts';
import { holdsBuiltInSuites } from '../../run/setup.ts';
import { withLock } from '../../system/processes/lock.ts';
import { note } from '../../system/terminal/notes.ts';
import { readBranches } from './branches.ts';
import { readCurves } from './curve-files.ts';
import { LeanReader } from './lean-reader.ts';
import { repositoryOnWeb } from './web-address.ts';

export interface DashboardOptions {
  /** The default is the project's own store. */
  readonly storeDir?: string;
  readonly outDir: string;
  readonly cwd?: string;
}

/** It bounds the build's time and memory, and keeps the site well under the 1 GB that GitHub Pages allows. */
const MAX_NETLISTS = 60_000;

/** Builds the site from a store, and says on standard error what it left out. */
export async function writeDashboard({ storeDir, outDir, cwd = '.' }: DashboardOptions): Promise<WrittenSite> {
  const destination = resolve(cwd, outDir);
  checkDestination(destination);
  const project = await openProject({ store: storeDir, cwd });
  const { store } = project;
  if (storeDir && !existsSync(store.folder)) note(`the store ${store.folder} does not exist`);
  const [branches, remoteUrl, rules] = await Promise.all([
    readBranches(project.repository, new Set(store.commits())),
    project.repository?.remoteUrl(),
    rulesOf(project),
  ]);
  const notes: string[] = [];

  const curves = readCurves(store.folder, skipInto(notes, store));
  const repository = remoteUrl ? repositoryOnWeb(remoteUrl) : null;
  const drawingOf = (hash: string): Drawing | undefined => readDrawing(store, hash);
  const site = await withLock(join(destination, DATA_FOLDER, '.lock'), async () =>
    writeSite(destination, { runs: runsOf(store, notes), branches, curves, drawingOf, repository, ...rules, notes }),
  );
  site.notes.forEach(note);
  return site;
}

/** A site is published, so it names files by their place in the store. */
function skipInto(notes: string[], store: Store): OnSkip {
  return (message) => notes.push(`Skipped ${message.replaceAll(store.folder + sep, '')}`);
}

/** Newest first, since a run's file name starts with its time. Adds what it leaves out to `notes`. */
function* runsOf(store: Store, notes: string[]): Generator<RunRecord> {
  const files = store.runFiles().sort((a, b) => Number(basename(a) < basename(b)) - Number(basename(a) > basename(b)));
  const reader = new LeanReader(MAX_NETLISTS);
  const earlierNotes = notes.length;
  yield* reader.runs(files, skipInto(notes, store));
  if (files.length > 0 && notes.length - earlierNotes === files.length) {
    notes.forEach(note);
    throw new InputError('no run in this store can be read', { file: store.folder });
  }
  if (reader.hasOverflowed)
    notes.push(`Only the newest ${countOf(MAX_NETLISTS, 'netlist')} have their cell mix and critical path here.`);
  const shards = store.shardFiles().length;
  if (shards > 0) notes.push(`Left out ${countOf(shards, 'shard')} that \`gatewatch merge\` has not joined.`);
}

/** Run time is left out: only the gate's interleaved samples can judge it. */
async function rulesOf(project: Project): Promise<{ limits: Limits; isDesign: boolean }> {
  const source = await project.repository?.resolve('HEAD');
  const revision = { commit: null, branch: null, dirty: false, source, isWorkingTree: true };
  const config = await readConfig(project, revision);
  const { time: _, ...limits } = resolveRules(config.gate, false, [
    ...HARNESS_METRICS,
    ...Object.keys(config.metrics ?? {}),
  ]);
  const engine = config.engine ? (config.engine.name ?? 'command') : 'builtin';
  return { limits, isDesign: variesIn(config, engine, await holdsBuiltInSuites(project, revision)) === 'design' };
}
