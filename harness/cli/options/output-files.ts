import { existsSync, realpathSync, statSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { InputError } from '../../../engine/support/errors.ts';
import { writeOutput } from '../../../engine/support/write-atomically.ts';

type Paths = readonly (string | undefined)[];

export function refuseToReplaceInputs(outputs: Paths, inputs: Paths): void {
  const isFile = (path: string | undefined): path is string =>
    path !== undefined && existsSync(path) && statSync(path).isFile();
  const read = inputs.filter(isFile).map((path) => realpathSync(path));
  const file = outputs.filter(isFile).find((path) => read.includes(realpathSync(path)));
  if (file) throw new InputError('the output would replace an input; choose another name', { file });
}

/** Packs the content if the name ends in `.gz`. */
export function writeAsNamed(path: string, content: string | Uint8Array): void {
  writeOutput(path, /\.gz$/i.test(path) ? gzipSync(content) : content);
}
