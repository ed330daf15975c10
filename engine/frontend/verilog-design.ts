import { resolve } from 'node:path';
import type { Model } from '../design/model.ts';
import { NOT_STRUCTURAL } from '../formats/verilog/lexer.ts';
import { readModules, topOf } from '../formats/verilog/read.ts';
import type { Draft } from '../reading/draft.ts';
import { type DraftDesign, isBlackBox, link } from '../reading/link.ts';
import { type ReadOptions, Source } from '../reading/source.ts';
import { readText } from '../reading/text.ts';
import { InputError } from '../support/errors.ts';
import type { VerilogOptions } from './rtl/options.ts';
import { readRtl } from './rtl/read.ts';
import { withoutComments } from './rtl/sources.ts';
import { unknownModule } from './rtl/top-module.ts';
import { NoYosysError } from './rtl/yosys.ts';

export type { VerilogOptions };

/** What no gate-level netlist holds. A file without any of it that our own reader refuses is simply wrong. */
const RTL_TRAITS = [
  /\b(always\w*|initial|parameter|localparam|defparam|function|task|generate|genvar|for|if|integer|int|bit|byte|logic)\b/,
  /\b(reg|typedef|enum|struct|package|import|interface|(buf|not)if[01]|wand|wor|tri\w*|\$(un)?signed)\b/,
  /`(?!timescale|default_nettype|(end)?celldefine|resetall)/,
  /[-+*/%<>?]/,
  /\[\s*[A-Za-z_(]|\]\s*\(/,
];
/** Our own reader takes an x or a z for a net without a driver. */
const OPEN_VALUE = /'s?[bodh]?\s*[\da-f_]*[xz]/i;

interface FileText {
  readonly file: string;
  readonly text: string;
}

/** Structural Verilog goes through our own reader. Only what is beyond it goes to Yosys. */
export function readVerilogDesign(text: string, source: Source, options: VerilogOptions): Model {
  const others = new Map(options.files?.map((file) => [resolve(file), file]));
  others.delete(resolve(source.file));
  const texts = [...[...others.values()].map((file) => ({ file, text: readText(file) })), { file: source.file, text }];
  if (Object.keys(options.parameters ?? {}).length > 0 || texts.some(choosesOpenValue)) {
    return link(readRtl(source, options));
  }
  // The notes of a first attempt that fails are not for the user.
  const notes: string[] = [];
  const { onNote } = source.options;
  const held = Object.create(source.options, { onNote: { value: onNote && ((note: string) => notes.push(note)) } });
  let design: DraftDesign | undefined;
  try {
    design = readStructural(texts, held, options);
    const model = link(design);
    for (const note of notes) onNote?.(note);
    return model;
  } catch (error) {
    const isRtl = (each: FileText): boolean => RTL_TRAITS.some((trait) => trait.test(plainCodeOf(each)));
    if (design || !(error instanceof InputError) || /over the limit|cut off/.test(error.message) || !texts.some(isRtl))
      throw error;
    return link(rtlAfter(error, source, options));
  }
}

function rtlAfter(refusal: InputError, source: Source, options: VerilogOptions): DraftDesign {
  try {
    return readRtl(source, options);
  } catch (error) {
    if (!(error instanceof NoYosysError)) throw error;
    throw Object.assign(refusal, { message: `${refusal.message}; ${error.message}` });
  }
}

function plainCodeOf({ text }: FileText): string {
  return withoutComments(text).replace(/\\\S+|\(\*(?!\))[\s\S]*?(\*\)|$)|`timescale.*/g, ' ');
}

/** Netlists tie idle wires to x. RTL chooses an x as a don't-care, and a z to let go of a bus. */
function choosesOpenValue(each: FileText): boolean {
  if (!OPEN_VALUE.test(each.text)) return false;
  return plainCodeOf(each)
    .split(';')
    .some((statement) => OPEN_VALUE.test(statement) && /\?|\b(if|else)\b/.test(statement));
}

function readStructural(
  texts: readonly FileText[],
  options: ReadOptions,
  { top, defines = {} }: VerilogOptions,
): DraftDesign {
  const modules = new Map<string, Draft>();
  const sources = texts.map(({ file }) => new Source(file, options));
  const main = sources[sources.length - 1];
  // A macro of one file holds in the next, and only Yosys follows that.
  const sharer = texts.slice(0, -1).find(({ text }) => text.includes('`define'));
  if (sharer) throw new InputError(`a macro for other files ${NOT_STRUCTURAL}`, { file: sharer.file });
  const marked = texts.flatMap(({ text }, k) => {
    const found = readModules(text, sources[k], Object.keys(defines));
    for (const draft of found.modules) {
      const other = modules.get(draft.name);
      if (other && isBlackBox(draft)) continue;
      if (other && !isBlackBox(other)) throw draft.error(`module ${draft.name} is defined twice`, draft.line);
      modules.set(draft.name, draft);
    }
    return found.marked;
  });
  if (top === undefined) return { top: marked.length === 1 ? marked[0] : topOf([...modules.values()], main), modules };
  const named = modules.get(top);
  if (!named) throw unknownModule(top, [...modules.keys()], main.file);
  return { top: named, modules };
}
