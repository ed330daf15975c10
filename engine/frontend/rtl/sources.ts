import { statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { synthesisText, UNCLOSED } from '../../formats/verilog/pragmas.ts';
import { quoted, type ReadOptions, Source } from '../../reading/source.ts';
import { decodeText, extensionOf, readBytes } from '../../reading/text.ts';
import { InputError, type SourceLocation } from '../../support/errors.ts';
import { withFileLists } from '../file-list.ts';
import type { VerilogOptions } from './options.ts';

/** One file as Yosys gets it. */
export interface StagedFile {
  readonly name: string;
  /** Absent for what is made from options. */
  readonly path?: string;
  text: string;
}

const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$)`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const FILE_NAMES = new RegExp(String.raw`${COMMENT}|\\\S+|(\x60include\s*|\$readmem[bh]\s*\(\s*)?(${STRING})`, 'g');
const NOT_CODE = new RegExp(String.raw`${COMMENT}|${STRING}|(\\\S+)`, 'g');
const COMPUTED_FILE_NAME = /`include\s*`|\$readmem[bh]\s*\(\s*[^\s"]/;
const STAGED_NAME = /\bstaged(\d+)\.v(?::(\d+))?/g;
const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
const NUMBER = /^-?(\d[\d_]*(\.\d+)?(e[-+]?\d+)?|(\d+)?'s?[bodh][\da-fxz_]+)$/i;

/** The module around the top one, which sets its parameters. Its one assignment shows whether a z survives. */
export const WRAPPER = 'gatewatch$wrapper';

/** The text with its lines, but without its comments and strings. */
export function withoutComments(text: string): string {
  return text.replace(NOT_CODE, (found, escapedName) => escapedName ?? ` ${found.replace(/[^\n]/g, '')}`);
}

/**
 * A design's files under names of our own, with every mention of them changed to match. Defines and parameters become
 * Verilog too, so nothing of the user's stands in Yosys's script, and Yosys needs no access to the user's folders.
 */
export class Sources {
  readonly all: StagedFile[] = [];
  /** What Yosys is told to read; the others are included or hold memory contents. */
  readonly roots: StagedFile[];
  /** The top module's parameters, each with its Verilog literal. */
  readonly overrides: [name: string, literal: string][] = [];
  private readonly options: VerilogOptions & ReadOptions;
  private readonly byPath = new Map<string, StagedFile>();
  private readonly lines = new Map<StagedFile, string[]>();
  private readonly mainPath: string;
  private computesFileNames = false;

  constructor(given: string, givenOptions: VerilogOptions & ReadOptions) {
    const { path, options } = withFileLists(given, givenOptions);
    this.options = options;
    this.mainPath = path;
    const files = [...(options.files ?? []), path].map((file) => this.load(file));
    this.roots = [this.add(definesText(options)), ...new Set(files)];
    this.follow(this.roots);
  }

  /** The design's own files, with those that it includes. */
  get paths(): string[] {
    return this.all.flatMap((file) => file.path ?? []);
  }

  addWrapper(top: string): void {
    for (const [name, value] of Object.entries(this.options.parameters ?? {})) {
      const literal = { name, text: literalOf(checkedName('parameter', name), String(value)) };
      this.follow([literal]);
      this.overrides.push([name, literal.text]);
    }
    const values = this.overrides.map(([name, literal]) => `.${name}(${literal})`);
    const overrides = values.length > 0 ? `#(${values.join(', ')})` : '';
    this.roots.push(this.add(`module ${WRAPPER}; \\${top} ${overrides} top(); wire [1:0] probe = 2'bz; endmodule\n`));
  }

  /** The first place in a file of the user's that a message or a `src` attribute of Yosys names. */
  locate(text: string): SourceLocation | undefined {
    for (const [, index, line] of text.matchAll(STAGED_NAME)) {
      const file = this.all[Number(index)]?.path;
      if (file) return { file, line: Number(line ?? 0) };
    }
    return undefined;
  }

  /** The first line of the user's code that the pattern matches. */
  firstLineWith(pattern: RegExp): SourceLocation | undefined {
    for (const { path, text } of this.all) {
      const line = path
        ? withoutComments(text)
            .split('\n')
            .findIndex((code) => pattern.test(code))
        : -1;
      if (path && line >= 0) return { file: path, line: line + 1 };
    }
    return undefined;
  }

  /** The code from the place that a `src` attribute names, up to the next `endmodule`. */
  moduleText(src = ''): string {
    const { lines, line, column } = this.placeOf(src);
    let end = line;
    while (end < lines.length && !/^\s*endmodule\b/.test(lines[end - 1])) end++;
    return withoutComments(
      lines
        .slice(line - 1, end)
        .join('\n')
        .slice(column - 1),
    ).split(/\bendmodule\b/)[0];
  }

  /**
   * The rest of the line from the place that a `src` attribute names, and a number that orders places in one file.
   * Old versions of Yosys give line 0 for a `$readmemh`, and then the first that loads `memory` is taken.
   */
  statementAt(src = '', memory = ''): { text: string; place: number } {
    let { lines, line, column } = this.placeOf(src);
    if (line === 0) {
      line = 1 + lines.findIndex((text) => /^[^/]*\$readmem/.test(text) && text.split(/[\s,()]+/).includes(memory));
      column = 1 + (lines[line - 1]?.indexOf('$readmem') ?? 0);
    }
    return { text: lines[line - 1]?.slice(column - 1) ?? '', place: line > 0 ? line + 1 - 1 / (column + 1) : Infinity };
  }

  withRealNames(text: string): string {
    return text.replace(/\bstaged(\d+)\.v/g, (_, index) => this.all[Number(index)]?.path ?? 'the options');
  }

  private placeOf(src: string): { lines: readonly string[]; line: number; column: number } {
    const [, index, line = 0, column = 1] = /\bstaged(\d+)\.v:(\d+)\.(\d+)/.exec(src) ?? [];
    const file = this.all[Number(index)];
    if (file && !this.lines.has(file)) this.lines.set(file, file.text.split('\n'));
    return { lines: this.lines.get(file) ?? [], line: Number(line), column: Number(column) };
  }

  private add(text: string, path?: string): StagedFile {
    const file = { name: `staged${this.all.length}.v`, path, text };
    this.all.push(file);
    this.computesFileNames ||= COMPUTED_FILE_NAME.test(text);
    return file;
  }

  private load(path: string): StagedFile {
    const known = this.byPath.get(resolve(path));
    if (known) return known;
    const bytes = readBytes(path);
    const isBlank = bytes.length < 64 && bytes.toString().trim() === '';
    const file = this.add(isBlank ? '' : `${decodeText(bytes, path).replaceAll('\u00a0', ' ')}\n`, path);
    this.byPath.set(resolve(path), file);
    return file;
  }

  /** Where a macro or a parameter holds a file's name, any string that looks like one, and is one, is taken for it. */
  private follow(start: readonly StagedFile[]): void {
    const reached = new Set(start);
    for (const file of reached) {
      file.text = file.text.replace(FILE_NAMES, (whole, use: string | undefined, literal: string | undefined) => {
        if (!literal || !(use || (this.computesFileNames && /\.\w+"$/.test(literal)))) return whole;
        const path = this.find(literal.slice(1, -1), file);
        if (!path) return whole;
        const isNew = !this.byPath.has(resolve(path));
        const named = this.load(path);
        if (named === file && use && !/`ifn?def/.test(file.text))
          throw new InputError('it includes itself', { file: path });
        if (isNew && (use ? use.startsWith('`') : /^s?vh?$/.test(extensionOf(path)))) reached.add(named);
        return `${use ?? ''}"${named.name}"`;
      });
      file.text = synthesisText(file.text, (line) => new Source(file.path ?? '', this.options).note(UNCLOSED, line));
    }
  }

  private find(written: string, { path = this.mainPath }: StagedFile): string | undefined {
    const name = written.replace(/\\\\?/g, '/');
    const folders = [dirname(path), ...(this.options.includeFolders ?? [])];
    return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function definesText({ defines = {} }: VerilogOptions): string {
  const lines = Object.entries(defines).map(([name, value]) => {
    if (/[\n\r]|\\$/.test(String(value))) throw new InputError(`the value of the macro ${name} must be one line`);
    return `\`define ${checkedName('macro', name)} ${value}\n`;
  });
  return lines.join('');
}

function checkedName(what: string, name: string): string {
  if (IDENTIFIER.test(name)) return name;
  throw new InputError(`${quoted(name)} cannot be the name of a ${what}`);
}

function literalOf(name: string, value: string): string {
  if (NUMBER.test(value)) return value;
  if (/^"[^\n\r]*"$/.test(value)) return `"${value.slice(1, -1).replace(/["\\]/g, '\\$&')}"`;
  throw new InputError(`the parameter ${name} takes a number, or text in double quotes, not ${quoted(value)}`);
}
