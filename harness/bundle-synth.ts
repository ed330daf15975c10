/**
 * A step of `npm run build`: replaces the built `synth` command by one file that holds the modules of the default flow.
 * Loading them one by one takes longer than synthesising a small circuit, and a run starts `synth` for every case.
 * The worker that judges netlists, which every run starts, is bundled for the same reason.
 */
import { copyFileSync, rmSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { packagePath } from '../engine/support/package-path.ts';

const ENTRY = packagePath('harness/cli/commands/synth.ts');

/** What is loaded on demand stays apart, but for the default flow; so do errors, which the command line must recognise. */
const keptApart: Plugin = {
  name: 'kept-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\.ts$/ }, ({ path, resolveDir, kind }) => {
      const isApart = kind === 'dynamic-import' ? path !== './default.ts' : path.endsWith('/errors.ts');
      if (!isApart) return undefined;
      const fromEntry = relative(dirname(ENTRY), join(resolveDir, path));
      return { path: fromEntry.replaceAll('\\', '/').replace(/\.ts$/, '.js'), external: true };
    });
  },
};

const SHARED: BuildOptions = {
  absWorkingDir: packagePath(),
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
};

await build({
  ...SHARED,
  entryPoints: [ENTRY],
  outfile: packagePath('dist/harness/cli/commands/synth.js'),
  plugins: [keptApart],
});

// It shares no object with another module, so what it loads on demand is bundled too, in parts of its own.
const parts = packagePath('dist/harness/run/worker-parts');
rmSync(parts, { recursive: true, force: true });
await build({
  ...SHARED,
  entryPoints: [packagePath('harness/run/worker.ts')],
  outdir: dirname(parts),
  splitting: true,
  chunkNames: `${basename(parts)}/[name]-[hash]`,
});

// npm packs no lock file, and the action installs from this one.
copyFileSync(packagePath('package-lock.json'), packagePath('dist/locked-packages.json'));
