import { Bench } from 'tinybench';
import { randomRow } from '../../engine/analysis/simulation/stimulus.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import type { Aig } from '../../engine/logic/aig.ts';
import { networkOf } from '../../engine/logic/lower.ts';
import { AigSimulator } from '../../engine/logic/simulation/aig-simulator.ts';
import { Random } from '../../engine/support/random.ts';
import { generatedFile } from '../../suites/generators/generate.ts';
import { formatFigure, formatTable } from '../system/terminal/table.ts';

function simulatePlainly({ firstAnd, nodeCount, fanin0, fanin1 }: Aig, rows: Int32Array, words: number): void {
  for (let node = firstAnd; node < nodeCount; node++) {
    const row0 = (fanin0[node] >> 1) * words;
    const row1 = (fanin1[node] >> 1) * words;
    const flip0 = -(fanin0[node] & 1) | 0;
    const flip1 = -(fanin1[node] & 1) | 0;
    for (let k = 0; k < words; k++) rows[node * words + k] = (rows[row0 + k] ^ flip0) & (rows[row1 + k] ^ flip1);
  }
}

/** The SIMD kernel against a plain Int32Array loop, on array multipliers. */
export async function run(): Promise<void> {
  const table: (string | number)[][] = [];
  for (const [bits, words] of [
    [16, 16],
    [16, 64],
    [32, 16],
  ]) {
    const { aig } = networkOf(readCircuit(generatedFile({ multiplier: { bits } })));
    const simulator = new AigSimulator(aig, words);
    const random = new Random(1);
    for (let input = 0; input < aig.inputCount; input++) simulator.inputRow(input).set(randomRow(random, words));
    const rows = simulator.rows.slice();
    const bench = new Bench({ time: 500 })
      .add('plain', () => simulatePlainly(aig, rows, words))
      .add('simd', () => simulator.run());
    const [plainMs, simdMs] = (await bench.run()).map(({ result }) => result?.latency.p50 ?? Number.NaN);
    if (!rows.every((word, at) => word === simulator.rows[at])) throw new Error('the two simulations disagree');
    table.push([
      aig.andCount,
      32 * words,
      formatFigure(1000 * plainMs),
      formatFigure(1000 * simdMs),
      (plainMs / simdMs).toFixed(1),
    ]);
  }
  console.log(formatTable(['ANDs', 'vectors', 'Int32Array µs', 'SIMD µs', 'speed-up'], table));
}
