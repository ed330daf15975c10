/** File lists (`.f`), as simulators and linters take them. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { quoted, type ReadOptions, Source } from '../reading/source.ts';
import { extensionOf, readText } from '../reading/text.ts';
import type { VerilogOptions } from './rtl/options.ts';

/** A comment, or a word with any quoted parts. */
const TOKEN = /\/\/.*|#.*|\/\*[\s\S]*?\*\/|((?:"[^"\n]*"|[^\s"])+)/g;
const VARIABLE = /\$(?:\{(\w+)\}|\((\w+)\)|([A-Za-z_]\w*))/g;
const TAKES_A_VALUE = /^(-[fFvyIDG]|--?top|--top-module)$/;
/** Options of other tools whose value must not be taken for a file. */
const SKIPPED_WITH_VALUE = /^(--?timescale|-work|-l|-L|-o|--Mdir)$/;

export function isFileList(path: string): boolean {
  return ['f', 'flist'].includes(extensionOf(path));
}

/**
 * The design with each list replaced by what it names. Lists are `lists`, and any source whose name ends in `.f`. The
 * last source becomes the main file. What `options` sets wins over a list.
 */
export function withFileLists<Options extends VerilogOptions & ReadOptions>(
  path: string,
  options: Options,
  lists: readonly string[] = [],
  { isSelfRelative = false } = {},
): { path: string; options: Options } {
  const given = new Set([...lists, ...(options.files ?? []), path]);
  if (lists.length === 0 && ![...given].some(isFileList)) return { path, options };
  const found = new Listing(options);
  for (const file of given) {
    if (lists.includes(file) || isFileList(file)) found.read(file, isSelfRelative);
    else found.files.push(file);
  }
  const main = found.files.at(-1);
  if (main === undefined) throw new Source(path).error('the list names no source');
  const includeFolders = [...(options.includeFolders ?? []), ...found.includeFolders];
  const files = [...found.libraryFiles(), ...found.files].filter((file) => resolve(file) !== resolve(main));
  return {
    path: main,
    options: {
      ...options,
      files: [...new Map(files.map((file) => [resolve(file), file])).values()],
      top: options.top ?? found.top,
      includeFolders,
      defines: { ...found.defines, ...options.defines },
      parameters: { ...found.parameters, ...options.parameters },
    },
  };
}

class Listing {
  readonly files: string[] = [];
  readonly includeFolders: string[] = [];
  readonly defines: Record<string, string> = {};
  readonly parameters: Record<string, string> = {};
  top: string | undefined;
  private readonly libraries: string[] = [];
  private readonly libraryFolders: string[] = [];
  private readonly extensions: string[] = [];
  private readonly open = new Set<string>();
  private readonly options: ReadOptions;

  constructor(options: ReadOptions) {
    this.options = options;
  }

  /** A path counts from the working folder, or under `-F` from the list's; if nothing is there, from the other. */
  read(list: string, isSelfRelative: boolean): void {
    const source = new Source(list, this.options);
    if (this.open.has(resolve(list))) throw source.error('the list includes itself');
    this.open.add(resolve(list));
    const pathOf = (written: string): string => {
      const name = written.replaceAll('\\', '/');
      const places = isAbsolute(name) ? [name] : [name, join(dirname(list), name)];
      return (isSelfRelative ? places.reverse() : places).find(existsSync) ?? '';
    };
    const fileOf = (written: string): string => {
      if (pathOf(written) === '') throw source.error(`there is no file ${quoted(written)}`);
      return pathOf(written);
    };
    const words = wordsOf(source);
    for (let next = words.next(); !next.done; next = words.next()) {
      const word = next.value;
      const [option, values] = optionOf(word, () => {
        const { value } = words.next();
        if (value === undefined) throw source.error(`${word} needs a value`);
        return value;
      });
      for (const value of values) {
        const [, name, assigned = '1'] = /^([^=]*)(?:=(.*))?$/s.exec(value) as RegExpExecArray;
        if (option === '') this.files.push(fileOf(value));
        else if (option === '-f' || option === '-F') this.read(fileOf(value), option === '-F');
        else if (option === '-v') this.libraries.push(fileOf(value));
        else if (option === '-y') this.libraryFolders.push(pathOf(value) || value);
        else if (option === '+libext') this.extensions.push(value);
        else if (option === '+incdir' || option === '-I') this.includeFolders.push(pathOf(value) || value);
        else if (option === '+define' || option === '-D') this.defines[name] = assigned;
        else if (option === '-G') this.parameters[name] = assigned;
        else if (/^--?top/.test(option)) this.top = value;
        else source.note(`the option ${quoted(option)} is skipped`);
      }
    }
    this.open.delete(resolve(list));
  }

  /** Those of `-v`, and from the folders of `-y` each file that is named after a word of the design. */
  libraryFiles(): string[] {
    if (this.libraryFolders.length === 0) return this.libraries;
    const endings = this.extensions.length > 0 ? this.extensions : ['.v', '.sv'];
    const texts = [...this.libraries, ...this.files].map(readText);
    const tried = new Set(texts.flatMap((text) => text.match(/(?<=\bmodule\s{1,80})\w+/g) ?? []));
    const found = [...this.libraries];
    for (const text of texts) {
      for (const word of text.match(/\b[A-Za-z_]\w*(?=\s*[#A-Za-z_\\])/g) ?? []) {
        if (tried.has(word)) continue;
        tried.add(word);
        const file = this.libraryFolders.flatMap((at) => endings.map((end) => join(at, word + end))).find(existsSync);
        if (file === undefined) continue;
        found.push(file);
        texts.push(readText(file));
      }
    }
    return found;
  }
}

/** The option, empty for a file, and its values. */
function optionOf(word: string, nextWord: () => string): [string, string[]] {
  if (TAKES_A_VALUE.test(word) || SKIPPED_WITH_VALUE.test(word)) return [word, [nextWord()]];
  if (/^-[IDG]/.test(word)) return [word.slice(0, 2), [word.slice(2)]];
  const [, option, values] = /^(\+(?:incdir|define|libext))\+(.*)$/s.exec(word) ?? [];
  if (option) return [option, values.split('+').filter(Boolean)];
  return /^[-+]/.test(word) ? [word, ['']] : ['', [word]];
}

/** With environment variables filled in. Quotes stay only around the value of a macro or parameter. */
function* wordsOf(source: Source): Generator<string, undefined> {
  const text = readText(source.file);
  let counted = 0;
  source.line = 1;
  for (const { 1: word, index } of text.matchAll(TOKEN)) {
    source.line += text.slice(counted, index).split('\n').length - 1;
    counted = index;
    if (word === undefined || word === '\\') continue;
    yield (/^[^"]*=/.test(word) ? word : word.replaceAll('"', '')).replace(VARIABLE, (_, braced, round, bare) => {
      const name = braced ?? round ?? bare;
      const value = process.env[name];
      if (value === undefined) throw source.error(`the environment variable ${name} is not set`);
      return value;
    });
  }
}
