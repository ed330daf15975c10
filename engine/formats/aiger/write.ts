import type { Aiger } from './read.ts';

/**
 * Biere's AIGER 1.9. The binary form needs the standard numbering: inputs, latches, then gates, each after its fanins.
 */
export function writeAiger(aiger: Aiger, form: 'ascii' | 'binary'): Buffer {
  const { variableCount, inputs, latches, outputs, ands, symbols } = aiger;
  const isAscii = form === 'ascii';
  const counts = [variableCount, inputs.length, latches.length, outputs.length, ands.length / 3];
  const head = [
    `${isAscii ? 'aag' : 'aig'} ${counts.join(' ')}`,
    ...(isAscii ? inputs : []),
    ...latches.map((latch) => latch.slice(isAscii ? 0 : 1).join(' ')),
    ...outputs,
  ];
  const table = Array.from(symbols, ([key, name]) => `${key} ${name.replace(/[\r\n]/g, '_')}`);
  return Buffer.concat([linesOf(head), isAscii ? asciiAnds(ands) : packedAnds(ands), linesOf(table)]);
}

function linesOf(lines: readonly (string | number)[]): Buffer {
  return Buffer.from(lines.map((line) => `${line}\n`).join(''));
}

function asciiAnds(ands: readonly number[]): Buffer {
  return linesOf(Array.from({ length: ands.length / 3 }, (_, gate) => ands.slice(3 * gate, 3 * gate + 3).join(' ')));
}

/** Two differences for each gate, seven bits a byte, least significant first. */
function packedAnds(ands: readonly number[]): Buffer {
  const bytes: number[] = [];
  for (let k = 0; k < ands.length; k += 3) {
    const [high, low] = [Math.max(ands[k + 1], ands[k + 2]), Math.min(ands[k + 1], ands[k + 2])];
    for (let rest of [ands[k] - high, high - low]) {
      for (; rest >= 128; rest >>>= 7) bytes.push((rest & 127) | 128);
      bytes.push(rest);
    }
  }
  return Buffer.from(bytes);
}
