import { gzipSync } from 'node:zlib';
import { MAX_CLOCKS } from '../../../engine/constraints/sdc/clock-commands.ts';
import { TCL_LIMITS } from '../../../engine/constraints/tcl/errors.ts';
import { LIMITS } from '../../../engine/support/limits.ts';
import { packagePath } from '../../../engine/support/package-path.ts';
import { MAX_ROM_BITS } from '../../../suites/generators/generate.ts';
import { lines } from './large-files.ts';

/** A limit of docs/formats.md, and how to come up against it. */
export interface StatedLimit {
  readonly name: string;
  readonly value: number;
  /** A size that is refused, where `value + 1` cannot be made. */
  readonly beyond?: number;
  /** The fuzzer's name for what reads the file, where the refusal is cheap enough for a test. */
  readonly parser?: string;
  readonly file: string;
  /** The arguments of gatewatch. */
  readonly command: readonly string[];
  content(size: number): string | Buffer;
}

const WIRE = '.inputs a\n.outputs y\n.names a y\n1 1\n.end\n';
const PIECE_BYTES = 2 ** 20;
const PLA_INPUTS = 256;
const PLA_OUTPUTS = 256;
/** A little more than the test, the empty body and `incr` cost together. */
const STEPS_IN_A_TURN = 6;
const ROM_ADDRESS_BITS = 16;
const MEMORY_WIDTH = 1024;
/** A product of two words of w bits, cut to w bits, takes a little under this many gates times w². */
const GATES_IN_A_PRODUCT = 8;

const circuit = (extension: string, parser?: string) => ({
  parser,
  file: `in.${extension}`,
  command: ['convert', `in.${extension}`, '-o', 'out.blif'],
});
const verilog = circuit('v', 'verilog');
const liberty = { parser: 'liberty', file: 'in.lib', command: ['convert', 'in.lib', '-o', 'out.genlib'] };
const recording = (parser: string) => ({
  parser,
  file: `in.${parser}`,
  command: ['convert', `in.${parser}`, '-o', 'out.saif'],
});
const fixture = (name: string): string => packagePath(`harness/bench/fuzz/fixtures/${name}`);
const sdc = {
  parser: 'sdc',
  file: 'in.sdc',
  command: ['measure', fixture('small.v'), '--sdc', 'in.sdc'],
};
const suite = { file: 'suite.json', command: ['suites', 'list', 'suite.json'] };

const nested = (open: string, core: string, close: string, depth: number): string =>
  open.repeat(depth) + core + close.repeat(depth);
const moduleOf = (body: string): string => `module m (input a, b, output y);\n${body}\nendmodule\n`;
const cellOf = (body: string): string =>
  `library (l) { cell (INV) { pin (A) { direction : input; } pin (Y) { function : "!A"; } }\ncell (C) { ${body} } }`;
const comments = (bytes: number): Buffer => Buffer.alloc(bytes, `${'#'.repeat(99)}\n`);

/** Its gzip members are all alike, so it costs little to make. */
function packedBlif(bytes: number): Buffer {
  const rest = bytes - WIRE.length;
  const pieces = new Array(Math.floor(rest / PIECE_BYTES)).fill(gzipSync(comments(PIECE_BYTES)));
  return Buffer.concat([gzipSync(WIRE), ...pieces, gzipSync(comments(rest % PIECE_BYTES))]);
}

function hierarchy(depth: number, usesOf: (inner: string) => string): string {
  const ports = '.inputs a\n.outputs y';
  const outer = lines(depth - 1, (k) => `.model m${k}\n${ports}\n${usesOf(`.subckt m${k + 1}`)}\n.end\n`);
  return `${outer}.model m${depth - 1}\n${WIRE}`;
}

/** A gate of two inputs is a net, a cell and three pins, and the module counts for a few more. No format costs more. */
function flatNetlist(items: number): string {
  const gates = Math.floor(items / 5) - 8;
  const cells = lines(gates, (k) => `NAND2_X1 g${k} (.A(n${k}), .B(b), .Y(n${k + 1}));\n`);
  return `module m (input n0, b, output n${gates});\n${cells}endmodule\n`;
}

function pla(entries: number): string {
  const rowOf = (row: number): string => `${row.toString(2).padStart(PLA_INPUTS, '0')} ${'1'.repeat(PLA_OUTPUTS)}\n`;
  return `.i ${PLA_INPUTS}\n.o ${PLA_OUTPUTS}\n${lines(Math.ceil(entries / PLA_INPUTS / PLA_OUTPUTS), rowOf)}`;
}

/** What every refusal at a limit says. */
export const REFUSAL = /(the limit of|at most) \d+/;

export const STATED_LIMITS: readonly StatedLimit[] = [
  {
    name: 'file size',
    value: LIMITS.fileBytes,
    ...circuit('blif'),
    content: (bytes) => Buffer.concat([Buffer.from(WIRE), comments(bytes - WIRE.length)]),
  },
  { name: 'unpacked size', value: LIMITS.fileBytes, ...circuit('blif.gz'), content: packedBlif },
  {
    name: 'design size',
    value: LIMITS.designItems,
    beyond: LIMITS.designItems + 100,
    ...circuit('v'),
    content: flatNetlist,
  },
  {
    name: 'design size, flattened',
    value: LIMITS.designItems,
    beyond: 2 * LIMITS.designItems,
    ...circuit('blif', 'blif'),
    content: (items) => hierarchy(Math.log2(items) - 3, (use) => `${use} a=a y=n\n.cname u\n${use} a=n y=y\n.cname v`),
  },
  {
    name: 'bus width',
    value: LIMITS.busBits,
    ...verilog,
    content: (bits) => `module m (input [${bits}:1] a, output y);\nassign y = a[1];\nendmodule\n`,
  },
  { name: 'cover entries', value: LIMITS.coverEntries, ...circuit('pla', 'pla'), content: pla },
  {
    name: 'Verilog brackets',
    value: LIMITS.nesting,
    ...verilog,
    content: (depth) => moduleOf(`assign y = ${nested('(', 'a', ')', depth)};`),
  },
  {
    name: 'Verilog statements',
    value: LIMITS.nesting,
    ...verilog,
    content: (depth) => moduleOf(`always @(posedge a) ${nested('begin ', 'y <= b;', ' end', depth)}`),
  },
  {
    name: 'hierarchy',
    value: LIMITS.nesting,
    ...circuit('blif', 'blif'),
    content: (depth) => hierarchy(depth, (use) => `${use} a=a y=y`),
  },
  {
    name: 'SAIF scopes',
    value: LIMITS.nesting,
    ...recording('saif'),
    content: (depth) =>
      `(SAIFILE (TIMESCALE 1 ns) (DURATION 9) ${nested('(INSTANCE u ', '(NET (a (T0 4) (TC 1)))', ')', depth)})`,
  },
  {
    name: 'VCD scopes',
    value: LIMITS.nesting,
    ...recording('vcd'),
    content: (depth) =>
      `${nested('$scope module u $end\n', '$var wire 1 ! a $end\n', '$upscope $end\n', depth)}$enddefinitions $end #0 1! #9`,
  },
  {
    name: 'Liberty groups',
    value: LIMITS.shallowNesting,
    ...liberty,
    content: (depth) => cellOf(nested('timing () {', '', '}', depth - 2)),
  },
  {
    name: 'Liberty brackets',
    value: LIMITS.shallowNesting,
    ...liberty,
    content: (depth) =>
      cellOf(`pin (A) { direction : input; } pin (Y) { function : "${nested('!(A ', 'A', ')', depth)}"; }`),
  },
  {
    name: 'pins of a cell',
    value: LIMITS.cellPins,
    ...liberty,
    content: (pins) => cellOf(lines(pins, (pin) => `pin (A${pin}) { direction : input; }\n`)),
  },
  {
    name: 'JSON tokens',
    value: LIMITS.jsonTokens,
    beyond: LIMITS.jsonTokens + 100,
    ...suite,
    content: (tokens) => {
      const dontUse = new Array(Math.floor(tokens / 2) - 20).fill('a');
      return JSON.stringify({ library: { dontUse }, cases: [{ name: 'a', parity: { bits: 2 } }] });
    },
  },
  {
    name: 'SDC steps',
    value: TCL_LIMITS.steps,
    beyond: 2 * TCL_LIMITS.steps,
    ...sdc,
    content: (steps) => `for {set k 0} {$k < ${Math.floor(steps / STEPS_IN_A_TURN)}} {incr k} {}`,
  },
  {
    name: 'SDC nesting',
    value: TCL_LIMITS.depth,
    ...sdc,
    content: (depth) => `set a ${nested('[list ', '1', ']', depth)}`,
  },
  {
    name: 'SDC value length',
    value: TCL_LIMITS.characters,
    ...sdc,
    content: (characters) => `set a [string repeat x ${characters}]`,
  },
  {
    name: 'SDC integers',
    value: TCL_LIMITS.integerBits,
    beyond: TCL_LIMITS.integerBits + 2,
    ...sdc,
    content: (bits) => `set a [expr {1 << ${bits - 1}}]`,
  },
  {
    name: 'SDC patterns',
    value: TCL_LIMITS.patternCharacters,
    ...sdc,
    content: (characters) => `set a [regexp {${'x'.repeat(characters)}} text]`,
  },
  {
    name: 'RTL memory',
    value: LIMITS.busBits,
    ...circuit('v'),
    content: (bits) =>
      moduleOf(`reg [${MEMORY_WIDTH}:1] words [1:${Math.ceil(bits / MEMORY_WIDTH)}];
        always @(posedge a) words[b] <= b;
        assign y = words[b][1];`),
  },
  {
    name: 'RTL gates',
    value: LIMITS.loweredGates,
    beyond: 2 * LIMITS.loweredGates,
    ...circuit('v'),
    content: (gates) => {
      const word = `[${Math.floor(Math.sqrt(gates / GATES_IN_A_PRODUCT))}:1]`;
      return `module m (input ${word} a, b, output ${word} y);\nassign y = a * b;\nendmodule\n`;
    },
  },
  {
    name: 'DEF distance',
    value: LIMITS.layoutUm,
    file: 'in.def',
    command: ['measure', fixture('small.v'), '--def', 'in.def'],
    content: (um) => `DESIGN small ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( ${1000 * um} 20000 ) ;
      COMPONENTS 3 ; - g NAND2_X1 + PLACED ( 0 0 ) N ; - r DFF_X1 + PLACED ( 7720 0 ) N ; - i INV_X1 + PLACED ( 23160 0 ) N ;
      END COMPONENTS PINS 4 ; - clk + PLACED ( 0 100 ) N ; - d[0] + PLACED ( 0 900 ) N ; - d[1] + PLACED ( 0 1700 ) N ;
      - y + PLACED ( ${1000 * um} 100 ) N ; END PINS END DESIGN`,
  },
  {
    name: 'SDC clocks',
    value: MAX_CLOCKS,
    ...sdc,
    parser: undefined,
    content: (clocks) => lines(clocks, (k) => `create_clock -name c${k} -period 1\n`),
  },
  {
    name: 'ROM bits',
    value: MAX_ROM_BITS,
    parser: 'suite',
    file: suite.file,
    command: ['golden', 'update', '--suite', suite.file],
    content: (bits) => {
      const rom = { addressBits: ROM_ADDRESS_BITS, dataBits: Math.ceil(bits / 2 ** ROM_ADDRESS_BITS) };
      return JSON.stringify({ cases: [{ name: 'rom', rom }] });
    },
  },
];
