/** What a suite's case says of a Verilog design beside its main file. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import picomatch from 'picomatch';
import { z } from 'zod';
import { isFileList, withFileLists } from '../engine/frontend/file-list.ts';
import type { VerilogOptions } from '../engine/frontend/rtl/options.ts';
import { Sources } from '../engine/frontend/rtl/sources.ts';
import { extensionOf } from '../engine/reading/text.ts';
import { InputError } from '../engine/support/errors.ts';
import { contentHash, sha256 } from './content-hash.ts';

export type { VerilogOptions };

const paths = z.array(z.string().transform((written) => written.replaceAll('\\', '/')));
const values = z.record(z.string(), z.union([z.string(), z.number()]));

export const verilogSchema = z
  .strictObject({ files: paths, top: z.string(), parameters: values, defines: values, includeFolders: paths })
  .partial();

export function withVerilogPaths(
  options: VerilogOptions,
  replace: (path: string) => string,
): z.output<typeof verilogSchema> {
  return { ...options, files: options.files?.map(replace), includeFolders: options.includeFolders?.map(replace) };
}

/** The case's sources, with each glob and each file list replaced by what it names. The last is the main file. */
export function expandedSources(file: string, options?: VerilogOptions): { path: string; options?: VerilogOptions } {
  const given = [...(options?.files ?? []), file];
  const [files, isListed] = [given.flatMap(matchesOf), given.some(isFileList)];
  if (!isListed && isDeepStrictEqual(files, given)) return { path: file, options };
  const distinct = [...new Set(files.toReversed())].reverse();
  return withFileLists(distinct.pop() ?? file, { ...options, files: distinct }, [], { isSelfRelative: true });
}

function matchesOf(path: string): string[] {
  if (existsSync(path) || !/[*?]/.test(path)) return [path];
  const parts = path.split(/[\\/]/);
  const first = parts.findIndex((part) => /[*?]/.test(part));
  const [folder, isMatch] = [parts.slice(0, first).join('/'), picomatch(parts.slice(first).join('/'))];
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const found = names.filter((name) => isMatch(name.replaceAll('\\', '/'))).sort();
  if (found.length === 0) throw new InputError('no file matches this pattern', { file: path });
  return found.map((name) => join(folder, name));
}

export function isVerilog(file: string): boolean {
  return /^s?v$/.test(extensionOf(file));
}

/** `fileHash` itself for a file that stands alone; else it also covers the options and every file that is read. */
export function hashWithVerilog(fileHash: string, file: string, options: VerilogOptions | undefined): string {
  if (!options && !isVerilog(file)) return fileHash;
  const { top, parameters, defines } = options ?? {};
  const hashes = sourceFilesOf(file, options).map(contentHash);
  return options || hashes.length > 1 ? sha256(JSON.stringify([fileHash, hashes, top, parameters, defines])) : fileHash;
}

/** A design that cannot be read fails as a case, when its turn comes. */
export function sourceFilesOf(file: string, options: VerilogOptions = {}): string[] {
  try {
    const sources = new Sources(file, options);
    sources.addWrapper('any');
    return sources.paths;
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The same options, as `gatewatch synth` takes them. */
export function verilogFlags({
  files = [],
  top,
  parameters = {},
  defines = {},
  includeFolders = [],
}: VerilogOptions = {}): string[] {
  return [
    ...files.map((file) => `--file=${file}`),
    ...(top === undefined ? [] : [`--top=${top}`]),
    ...Object.entries(parameters).map(([name, value]) => `--param=${name}=${value}`),
    ...Object.entries(defines).map(([name, value]) => `--define=${name}=${value}`),
    ...includeFolders.map((folder) => `--include=${folder}`),
  ];
}
