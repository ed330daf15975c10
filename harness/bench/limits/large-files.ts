import { builtInLibraryPath } from '../../../engine/library/built-in/path.ts';
import { readText } from '../../../engine/reading/text.ts';
import { range } from '../../../engine/support/arrays.ts';

const STATE_BITS = 61;
const GATES_IN_A_STEP = 8;

export function lines(count: number, lineOf: (index: number) => string): string {
  return range(count).map(lineOf).join('');
}

function names(prefix: string, count: number): string {
  return lines(count, (index) => ` ${prefix}${index}`);
}

/**
 * Every gate takes the one before it. The chain unrolls a shift register with non-linear feedback, in steps of seven
 * NANDs and an XOR. Each step can be undone, so no optimiser finds a short cut, as it would in a plainer chain.
 */
export function chainBlif(gates: number): string {
  const steps = Math.ceil(gates / GATES_IN_A_STEP);
  const stepOf = (step: number): string => {
    const state = (age: number): string => `s${step + STATE_BITS - age}`;
    const link = (gate: number): string => (gate === 0 ? state(1) : `n${step}_${gate}`);
    const nands = lines(GATES_IN_A_STEP - 1, (k) => `.names ${link(k)} ${state(3 + 7 * k)} ${link(k + 1)}\n11 0\n`);
    return `${nands}.names ${link(GATES_IN_A_STEP - 1)} ${state(STATE_BITS)} ${state(0)}\n01 1\n10 1\n`;
  };
  const ports = `.inputs${names('s', STATE_BITS)}\n.outputs s${steps + STATE_BITS - 1}`;
  return `.model chain\n${ports}\n${lines(steps, stepOf)}.end\n`;
}

/** One input enables them all. Each gate has an input and an output of its own, so no two can be merged. */
export function fanoutBlif(sinks: number): string {
  const gates = lines(sinks, (k) => `.names enable a${k} y${k}\n11 0\n`);
  return `.model fanout\n.inputs enable${names('a', sinks)}\n.outputs${names('y', sinks)}\n${gates}.end\n`;
}

/** A library over and over, with its cells renamed each time. */
export function largeLiberty(bytes: number, text = readText(builtInLibraryPath())): string {
  return lines(Math.ceil(bytes / text.length), (copy) => text.replace(/\bcell\s*\(\s*"?/g, `$&copy${copy}_`));
}
