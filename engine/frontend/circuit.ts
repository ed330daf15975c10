import { FRONT_END } from '../design/attributes.ts';
import type { Box } from '../design/kd-tree.ts';
import type { Model } from '../design/model.ts';
import { readAiger } from '../formats/aiger/read.ts';
import { readBench } from '../formats/bench/read.ts';
import { readBlif } from '../formats/blif/read.ts';
import { readPla } from '../formats/pla/read.ts';
import { isSavedDesign, parseSavedDesign, readSavedDesign, startsSavedDesign } from '../formats/saved/read.ts';
import { readVerilog } from '../formats/verilog/read.ts';
import { type DraftDesign, link } from '../reading/link.ts';
import { type ReadOptions, Source } from '../reading/source.ts';
import { decodeText, extensionOf, readBytes } from '../reading/text.ts';
import { withFileLists } from './file-list.ts';
import { type FlatteningOptions, flatCircuitOf } from './flat-circuit.ts';
import { readVerilogDesign, type VerilogOptions } from './verilog-design.ts';

export type { ReadOptions };

export interface CircuitOptions extends ReadOptions, VerilogOptions, FlatteningOptions {
  /** Lists of sources, folders and macros. A source whose name ends in `.f` is one too. */
  readonly fileLists?: readonly string[];
  /** Of a saved design: read only the cells that reach into it, with a port on each net that leaves them. */
  readonly region?: Box;
}

interface TextFormat {
  readonly extensions: readonly string[];
  /** Matches the first line that is not blank or a `#` comment. */
  readonly opening: RegExp;
  read(text: string, source: Source): DraftDesign;
}

const FORMATS: readonly TextFormat[] = [
  { extensions: ['pla'], opening: /^\.(i|o|p|type|ilb|ob|mv)\s/, read: readPla },
  { extensions: ['blif', 'eblif'], opening: /^\.[a-z]/, read: readBlif },
  { extensions: ['bench'], opening: /^((in|out)put\s*\(|[^\s=/]+\s*=\s*\w)/i, read: readBench },
  { extensions: ['aag', 'aig'], opening: /^aag\s/, read: (text, source) => readAiger(Buffer.from(text), source) },
  { extensions: ['v', 'sv', 'vg', 'vm'], opening: /^(\/[/*]|\(\*|`|module\b)/, read: readVerilog },
];

/**
 * Reads BLIF, PLA, BENCH, AIGER, Verilog or a saved design, by the file's extension or else its content. The model is
 * flat and of gates, every net has one driver, and there is no combinational loop.
 */
export function readCircuit(path: string, options: CircuitOptions = {}): Model {
  return flatCircuitOf(readDesign(path, options), new Source(path, options), options);
}

/** The design as its file has it: with its hierarchy, and RTL as a data-flow graph. */
export function readDesign(given: string, givenOptions: CircuitOptions = {}): Model {
  const { path, options } = withFileLists(given, givenOptions, givenOptions.fileLists);
  const source = new Source(path, options);
  if (isSavedDesign(path)) return readSavedDesign(source, options.region);
  return designOf(readBytes(path), source, options, (text) => readVerilogDesign(text, source, options));
}

/** The program that elaborated a circuit's RTL, such as `Yosys 0.69 read_slang`; undefined if none was needed. */
export function frontEndOf(circuit: Model): string | undefined {
  return circuit.attributes[FRONT_END]?.toString();
}

/** A circuit in memory; `file` is its name. It opens no file and starts no program, so Verilog must be structural. */
export function parseCircuit(content: string | Buffer, file: string, options: CircuitOptions = {}): Model {
  const source = new Source(file, options);
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const design = designOf(bytes, source, options, (text) => link(readVerilog(text, source)));
  return flatCircuitOf(design, source, options);
}

function designOf(bytes: Buffer, source: Source, options: CircuitOptions, ofVerilog: (text: string) => Model): Model {
  if (startsSavedDesign(bytes)) return parseSavedDesign(bytes, source, options.region);
  if (options.region) throw source.error('only a saved design (.gwd) has regions');
  if (/^aig \d/.test(bytes.toString('latin1', 0, 5))) return link(readAiger(bytes, source));
  const text = decodeText(bytes, source.file);
  const extension = extensionOf(source.file);
  const format = FORMATS.find(({ extensions }) => extensions.includes(extension)) ?? formatByContent(text, source);
  if (format.read === readVerilog) return ofVerilog(text);
  const { top, files = [], parameters = {} } = options;
  if (top !== undefined || files.length + Object.keys(parameters).length > 0) {
    source.note('this is not Verilog, so the top module, parameters and further files do not apply to it');
  }
  return link(format.read(text, source));
}

function formatByContent(text: string, source: Source): TextFormat {
  const opening = /^[ \t]*([^\s#].{0,200})/m.exec(text)?.[1] ?? '';
  const format = FORMATS.find((candidate) => candidate.opening.test(opening));
  if (!format) throw source.error('this is not a circuit in BLIF, PLA, BENCH, AIGER or Verilog');
  return format;
}
