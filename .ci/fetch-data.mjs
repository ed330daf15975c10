// fetch-data.mjs FOLDER: fetches every pinned third-party file, and puts each where the tests look for it.
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { obtain } from '../dist/suites/data.js';
import { dataFiles } from '../dist/suites/data-sources.js';

const FOLDERS = { asap7: 'libraries/asap7', sky130hd: 'libraries', gcd: 'benchmarks/gcd', lgsynth93: 'benchmarks/vtr' };

function placeOf({ name, path }) {
  const folder = name.endsWith('.genlib') ? 'libraries' : FOLDERS[name.split('/')[0]];
  return folder ? join(folder, basename(name)) : join('benchmarks/hdl-benchmarks', path);
}

const files = dataFiles();
const paths = await obtain(files, { onNote: console.error });
for (const [at, file] of files.entries()) cpSync(paths[at], join(process.argv[2], placeOf(file)));
