import { parseCircuit } from '../../engine/formats/circuit.ts';
import { range } from '../../engine/support/arrays.ts';
import { formatTable } from '../terminal/table.ts';
import { withCpuSeconds } from './common/cpu-time.ts';

/** The text of a circuit whose gate k, from 1, is a NAND of net k − 1 and the input b. Net 0 is the other input. */
type Generator = (gates: readonly number[]) => string;

const GENERATORS: Readonly<Record<string, Generator>> = {
  blif: (gates) =>
    `.inputs n0 b\n.outputs n${gates.length}\n${gates.map((k) => `.names n${k - 1} b n${k}\n11 0\n`).join('')}.end\n`,
  bench: (gates) =>
    `INPUT(n0)\nINPUT(b)\nOUTPUT(n${gates.length})\n${gates.map((k) => `n${k} = NAND(n${k - 1}, b)\n`).join('')}`,
  aag: (gates) => {
    const header = `aag ${gates.length + 2} 2 0 1 ${gates.length}\n2\n4\n${2 * gates.length + 5}\n`;
    return header + gates.map((k) => `${2 * k + 4} ${2 * k + 3} 2\n`).join('');
  },
  v: (gates) => {
    const body = gates.map((k) => `nand g${k} (n${k}, n${k - 1}, b);\n`).join('');
    return `module m (input n0, b, output n${gates.length});\n${body}endmodule\n`;
  },
};

/** Reading time for a chain, which is as deep as a circuit gets, and whose other input has every gate as a sink. */
export function run(args: readonly string[]): void {
  const sizes = args.length > 0 ? args.map(Number) : [100_000, 1_000_000];
  const rows = Object.entries(GENERATORS).flatMap(([format, generate]) =>
    sizes.map((size) => {
      const gates = range(size).map((k) => k + 1);
      const bytes = Buffer.from(generate(gates));
      const [, seconds] = withCpuSeconds(() => parseCircuit(bytes, `chain.${format}`));
      return [format, size, (bytes.length / 1e6).toFixed(1), seconds.toFixed(2)];
    }),
  );
  console.log(formatTable(['format', 'gates', 'MB', 'CPU s'], rows));
}
