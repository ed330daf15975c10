import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../engine/support/errors.ts';
import { writeAtomically } from '../../engine/support/write-atomically.ts';
import type { CurveRecord } from '../../harness/records/curve-record.ts';
import type { RunRecord } from '../../harness/records/run-record.ts';
import { resultsCsv } from '../csv/results-csv.ts';
import type { Branches } from './branch-lines.ts';
import { curveCharts } from './curve-charts.ts';
import type { DrawingSource } from './drawing-chunks.ts';
import { GENERATOR_TAG, renderShell } from './shell.ts';
import { SiteBuilder } from './site-builder.ts';
import { type Catalog, chunkName, DATA_FOLDER, type Limits, type Repository } from './site-data.ts';

export interface SiteSource {
  /** Read once, in any order. Only the newest of each suite and engine is kept whole. */
  readonly runs: Iterable<RunRecord>;
  readonly branches: Branches;
  readonly curves: readonly CurveRecord[];
  readonly drawingOf?: DrawingSource;
  readonly repository: Repository | null;
  readonly limits: Limits;
  /** The project's subject is its design. */
  readonly isDesign?: boolean;
  /** What the source left out. It is read after `runs`, which may add to it. */
  readonly notes: readonly string[];
}

export interface WrittenSite {
  readonly startPage: string;
  readonly runs: number;
  readonly notes: readonly string[];
}

const LATEST_CSV = 'latest.csv';

/**
 * Writes index.html, latest.csv and the data folder, and touches nothing else in `outDir`. The data goes into a folder
 * named by its content before the start page points at it, so a reader never sees half a site, nor a stale cache.
 */
export function writeSite(outDir: string, source: SiteSource): WrittenSite {
  const data = new DataFolder(join(outDir, DATA_FOLDER));
  const builder = new SiteBuilder((name, chunk) => data.write(name, chunk), source.drawingOf, source.isDesign);
  const newest = new Map<string, RunRecord>();
  let runs = 0;
  for (const run of source.runs) {
    builder.add(run);
    runs++;
    for (const flow of new Set(run.results.filter(({ seed }) => seed === 1).map((result) => result.flow))) {
      const kind = JSON.stringify([run.suite, run.engine, flow]);
      const part = { ...run, results: run.results.filter((result) => result.flow === flow) };
      const rival = newest.get(kind);
      if (!rival || isNewer(part, rival)) newest.set(kind, part);
    }
  }
  const built = builder.finish(source.branches);
  data.write(chunkName.curves, curveCharts(source.curves));
  const { repository, limits } = source;
  const notes = [...source.notes, ...built.notes];
  const catalog: Catalog = { ...built, repository, limits, notes, hasCurves: source.curves.length > 0 };

  const build = data.publish();
  const startPage = join(outDir, 'index.html');
  writeAtomically(
    startPage,
    renderShell({ chunks: [[chunkName.catalog, catalog]], build, runs: [...newest.values()] }),
  );
  writeAtomically(join(outDir, LATEST_CSV), [...resultsCsv(() => newest.values())].join(''));
  data.removeAllBut(build);
  return { startPage, runs, notes };
}

/** By the commit's date, since a backfill runs old commits late. Of one commit, the run with more cases, else the later. */
function isNewer(run: RunRecord, rival: RunRecord): boolean {
  const [own, other] = [run, rival].map(({ commit, dirty, startedAt, results }) => [
    Date.parse(commit && !dirty ? commit.date : startedAt),
    Number(commit?.parents.some((hash) => hash === run.commit?.hash || hash === rival.commit?.hash) ?? false),
    new Set(results.map(({ name }) => name)).size,
    Date.parse(startedAt),
  ]);
  return (own.map((value, at) => value - other[at]).find((difference) => difference !== 0) ?? 0) >= 0;
}

/** Throws unless the site may be written there. */
export function checkDestination(outDir: string): void {
  if (existsSync(outDir) && !statSync(outDir).isDirectory())
    throw new InputError('the site needs a folder, but this is a file', { file: outDir });
  const [page, csv] = [join(outDir, 'index.html'), join(outDir, LATEST_CSV)];
  const foreign = existsSync(page)
    ? !readFileSync(page, 'utf8').includes(GENERATOR_TAG) && page
    : existsSync(csv) && !existsSync(join(outDir, DATA_FOLDER)) && csv;
  if (foreign)
    throw new InputError('gatewatch did not write this file, and will not replace it; choose another folder', {
      file: foreign,
    });
}

class DataFolder {
  private readonly root: string;
  private readonly partial: string;
  private readonly content = createHash('sha256');

  constructor(root: string) {
    this.root = root;
    this.partial = join(root, '.partial');
    rmSync(this.partial, { recursive: true, force: true });
  }

  write(name: string, data: unknown): void {
    const file = join(this.partial, `${name}.js`);
    const script = Buffer.from(`gatewatchChunk(${JSON.stringify(name)},${JSON.stringify(data)})\n`);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, script);
    this.content.update(script);
  }

  /** Returns the name that the chunks now stand under. */
  publish(): string {
    const build = this.content.digest('hex').slice(0, 12);
    rmSync(join(this.root, build), { recursive: true, force: true });
    renameSync(this.partial, join(this.root, build));
    return build;
  }

  removeAllBut(build: string): void {
    for (const name of readdirSync(this.root)) {
      if (name !== build && /^[0-9a-f]{12}$/.test(name))
        rmSync(join(this.root, name), { recursive: true, force: true });
    }
  }
}
