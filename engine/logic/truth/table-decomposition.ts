import { range } from '../../support/arrays.ts';
import { Aig, FALSE, not, TRUE } from '../aig.ts';
import { ConeCutter } from '../edit/cone-cutter.ts';
import { AigSimulator } from '../simulation/aig-simulator.ts';
import { buildSharedSums } from '../two-level/extract.ts';
import { variableWord, wordCountOf } from './truth-table.ts';

const MIN_INPUTS = 5;
const MAX_INPUTS = 17;

/**
 * Rebuilds a table without structure, such as a ROM, in about a node for every four or five bits (Lupanov, "A Method
 * of Circuit Synthesis"). The first inputs choose a row and the others a column, and rows are taken in bands.
 * Within a band, the columns of an output that hold the same pattern share one term:
 *
 *     output = Σ over bands and patterns of (the row is a 1 of the pattern) · (the column is one that holds it)
 *
 * Both factors are sums of decoder lines, so few nodes switch. Undefined unless it may take fewer than `maxNodes`.
 */
export function decomposeTable(aig: Aig, maxNodes = aig.andCount): Aig | undefined {
  const cone = new ConeCutter(aig).cut(aig.outputs);
  const { inputCount } = cone.aig;
  const bits = aig.outputs.length * 2 ** inputCount;
  if (inputCount < MIN_INPUTS || inputCount > MAX_INPUTS || bits / 12 > maxNodes) return undefined;
  const result = new Aig(aig.inputCount, bits >> 2);
  const inputs = cone.inputs.map((input) => result.input(input));
  for (const output of buildTable(result, outputTables(cone.aig), inputs)) result.outputs.push(output);
  return result.compacted();
}

function outputTables(aig: Aig): Int32Array[] {
  const words = wordCountOf(aig.inputCount);
  const tables = aig.outputs.map(() => new Int32Array(words));
  const simulator = new AigSimulator(aig);
  for (let first = 0; first < words; first += simulator.words) {
    for (let input = 0; input < aig.inputCount; input++) {
      const row = simulator.inputRow(input);
      for (let k = 0; k < row.length; k++) row[k] = variableWord(input, first + k);
    }
    simulator.run();
    for (const [k, output] of aig.outputs.entries())
      simulator.read(output, tables[k].subarray(first, first + simulator.words));
  }
  return tables;
}

function buildTable(aig: Aig, tables: readonly Int32Array[], inputs: readonly number[]): number[] {
  // Measured on random tables: sums of up to 16 columns share their nodes best.
  const bandRows = inputs.length <= 12 ? 4 : 8;
  const rowInputs = Math.max(bandRows === 4 ? 2 : 3, inputs.length - bandRows - 4);
  const rowLines = decoder(aig, inputs.slice(0, rowInputs));
  const columnLines = decoder(aig, inputs.slice(rowInputs));
  const terms: { output: number; rows: number; columns: number[] }[] = [];
  for (const [output, table] of tables.entries()) {
    for (let firstRow = 0; firstRow < rowLines.length; firstRow += bandRows) {
      const mask = (1 << bandRows) - 1;
      const holders = range(mask + 1).map((): number[] => []);
      for (let column = 0; column < columnLines.length; column++) {
        const bit = column * rowLines.length + firstRow;
        holders[(table[bit >> 5] >>> (bit & 31)) & mask].push(2 * column + 1);
      }
      for (const [pattern, columns] of holders.entries()) {
        if (pattern > 0 && columns.length > 0) terms.push({ output, rows: pattern << firstRow, columns });
      }
    }
  }
  const isOtherColumn = buildSharedSums(
    aig,
    terms.map(({ columns }) => [columns]),
    columnLines,
  );
  const products = tables.map((): number[] => []);
  for (const [k, { output, rows }] of terms.entries()) {
    products[output].push(aig.and(sumOfLines(aig, rowLines, rows), not(isOtherColumn[k])));
  }
  return products.map((operands) => aig.orAll(operands));
}

/** One line for each value of the inputs, the first input being the lowest bit. */
function decoder(aig: Aig, inputs: readonly number[]): number[] {
  if (inputs.length <= 1) return inputs.length === 0 ? [TRUE] : [not(inputs[0]), inputs[0]];
  const lows = decoder(aig, inputs.slice(0, inputs.length >> 1));
  return decoder(aig, inputs.slice(inputs.length >> 1)).flatMap((high) => lows.map((low) => aig.and(low, high)));
}

/** Halving at fixed places lets all the sums share their parts. */
function sumOfLines(aig: Aig, lines: readonly number[], chosen: number, first = 0, count = lines.length): number {
  const part = (chosen >>> first) & (2 ** count - 1);
  if (part === 0 || count === 1) return part === 0 ? FALSE : lines[first];
  const half = count >> 1;
  return aig.or(sumOfLines(aig, lines, chosen, first, half), sumOfLines(aig, lines, chosen, first + half, half));
}
