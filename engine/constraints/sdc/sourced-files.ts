/** The files that an SDC file may `source`. They are found in its text, so that they are known without running it. */
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { quoted } from '../../reading/source.ts';
import { readText } from '../../reading/text.ts';
import { TclError } from '../tcl/errors.ts';
import { type Command, type Interpreter, taking } from '../tcl/interpreter.ts';

const SOURCE = /\b(?:source|read_sdc)[ \t](.*)/g;
const NAME = /[\w.+-][\w.+/-]*/g;

/** Each file in or below the SDC file's folder that a `source` line names, there or in another such file. */
export function sourcedBy(sdc: string): string[] {
  const folder = dirname(resolve(sdc));
  const files = new Set([resolve(sdc)]);
  for (const file of files) {
    if (!isFile(file)) continue;
    const names = Array.from(readText(file).matchAll(SOURCE), ([, rest]) => rest.match(NAME) ?? []).flat();
    for (const path of names.flatMap((name) =>
      [name, name.slice(name.indexOf('/') + 1)].flatMap((way) => [resolve(dirname(file), way), resolve(folder, way)]),
    )) {
      if (isFile(path) && isBelow(folder, path)) files.add(path);
    }
  }
  return [...files].slice(1);
}

/** `source`, and what scripts use to name a file beside themselves. None of them touches any other file. */
export function addSourceCommands(tcl: Interpreter): void {
  const { source, commands } = tcl;
  const main = source.file;
  const run = taking(1, 5, ({ args }) => {
    const name = args[args.length - 1];
    const allowed = sourcedBy(main);
    const places = [dirname(source.file), dirname(main), '.'].map((folder) => resolve(folder, name));
    const path = places.find((place) => allowed.includes(place));
    if (!path)
      throw new TclError(
        `there is no file ${quoted(name)} in or below the SDC file's folder that a source line spells out`,
      );
    const { file, line } = source;
    source.file = join(dirname(main), relative(dirname(main), path));
    try {
      return tcl.nested(() => tcl.runFile(readText(path)));
    } finally {
      Object.assign(source, { file, line });
    }
  });
  const info = commands.get('info') as Command;
  commands.set('source', run).set('read_sdc', run);
  commands.set('info', (call) => (call.args[0] === 'script' ? resolve(source.file) : info(call)));
  commands.set('file', ({ args: [what, ...parts] }) => {
    if (what === 'dirname') return dirname(parts[0] ?? '');
    if (what === 'join' || what === 'normalize') return join(...parts);
    tcl.note(`the command "file ${what}" has no access to files here, and is ignored`);
    return undefined;
  });
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(realpathSync(folder), realpathSync(path));
  return !way.startsWith('..') && !isAbsolute(way);
}
