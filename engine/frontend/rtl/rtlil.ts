/** RTLIL, the text in which Yosys hands over what it elaborated. Names keep their first character, `\` or `$`. */

/** Constants stay as written: `3`, `4'01xz` or `"text"`. */
export type Values = ReadonlyMap<string, string>;

/** A wire or a memory. */
export interface Declaration {
  readonly name: string;
  readonly attributes: Values;
  /** `width`, `offset`, `size`, and a port's place under its direction. A word that takes no number has 1. */
  readonly options: ReadonlyMap<string, number>;
}

/** Some bits of a wire, counted from 0, or the digits of a constant; least significant first. */
export type Chunk = { readonly wire: string; readonly low?: number; readonly high?: number } | string;
export type Signal = readonly Chunk[];

export interface RtlilCell {
  readonly type: string;
  readonly name: string;
  readonly attributes: Values;
  readonly parameters: Map<string, string>;
  readonly connections: Map<string, Signal>;
}

export interface RtlilModule {
  readonly name: string;
  readonly attributes: Values;
  /** Those that have a value. */
  readonly parameters: Map<string, string>;
  readonly wires: Declaration[];
  readonly memories: Declaration[];
  readonly cells: RtlilCell[];
  readonly assignments: (readonly [target: Signal, value: Signal])[];
}

const TOKEN = /"(?:[^"\\]|\\.)*"|\S+/g;

export function parseRtlil(text: string): RtlilModule[] {
  const modules: RtlilModule[] = [];
  let attributes = new Map<string, string>();
  let cell: RtlilCell | undefined;
  for (const line of text.split('\n')) {
    const [keyword, ...words] = line.match(TOKEN) ?? [];
    const module = modules[modules.length - 1];
    if (keyword === 'attribute') {
      attributes.set(words[0].slice(1), words[1]);
      continue;
    }
    if (keyword === 'module')
      modules.push({
        name: words[0],
        attributes,
        parameters: new Map(),
        wires: [],
        memories: [],
        cells: [],
        assignments: [],
      });
    else if (keyword === 'wire') module.wires.push(declarationOf(words, attributes));
    else if (keyword === 'memory') module.memories.push(declarationOf(words, attributes));
    else if (keyword === 'cell') {
      cell = { type: words[0], name: words[1], attributes, parameters: new Map(), connections: new Map() };
      module.cells.push(cell);
    } else if (keyword === 'parameter' && words.length > 1)
      (cell ?? module).parameters.set(words[words.length - 2].slice(1), words[words.length - 1]);
    else if (keyword === 'connect' && cell) cell.connections.set(words[0], signalsIn(words.slice(1))[0]);
    else if (keyword === 'connect') module.assignments.push(signalsIn(words) as [Signal, Signal]);
    else if (keyword === 'end') cell = undefined;
    else if (keyword === 'process') throw new Error('Yosys left a process in the design');
    attributes = new Map();
  }
  return modules;
}

/** Least significant first. */
export function digitsOf(constant: string): string {
  const [, width, digits] = /^(\d+)'s?(.*)$/.exec(constant) ?? ['', '32', (Number(constant) >>> 0).toString(2)];
  const fill = /^[xz]/.test(digits) ? digits[0] : '0';
  return [...digits].reverse().join('').padEnd(Number(width), fill).slice(0, Number(width));
}

export function numberOf(constant = '0'): number {
  return constant.includes("'") ? Number.parseInt(constant.replace(/^.*'s?/, ''), 2) : Number(constant);
}

/** A string's text, or a constant's number. */
export function plainValue(constant: string): string | number {
  return constant.startsWith('"') ? constant.slice(1, -1).replace(/\\(.)/g, '$1') : numberOf(constant) || 0;
}

function declarationOf(words: readonly string[], attributes: Values): Declaration {
  const options = new Map<string, number>();
  for (const [at, word] of words.slice(0, -1).entries()) {
    if (/^[a-z]/.test(word)) options.set(word, /^-?\d/.test(words[at + 1]) ? Number(words[at + 1]) : 1);
  }
  return { name: words[words.length - 1], attributes, options };
}

function signalsIn(words: readonly string[]): Signal[] {
  const signals: Chunk[][] = [];
  let depth = 0;
  for (const [at, word] of words.entries()) {
    if (word.startsWith('[')) continue;
    if (depth === 0) signals.push([]);
    if (word === '{' || word === '}') depth += word === '{' ? 1 : -1;
    else signals[signals.length - 1].push(chunkOf(word, words[at + 1]));
  }
  return signals.map((chunks) => chunks.reverse());
}

function chunkOf(word: string, next = ''): Chunk {
  if (word.startsWith('"')) {
    const bytes = word.slice(1, -1).match(/\\[0-7]{3}|\\?./g) ?? [];
    return bytes
      .map((written) => digitsOf(String(byteOf(written))).slice(0, 8))
      .reverse()
      .join('');
  }
  if (!/^[\\$]/.test(word)) return digitsOf(word);
  if (!next.startsWith('[')) return { wire: word };
  const [high, low = high] = next.slice(1, -1).split(':').map(Number);
  return { wire: word, low, high };
}

function byteOf(written: string): number {
  if (written.length === 4) return Number.parseInt(written.slice(1), 8);
  return { '\\n': 10, '\\t': 9 }[written] ?? written.charCodeAt(written.length - 1);
}
