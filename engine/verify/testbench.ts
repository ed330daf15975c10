/** A counterexample as files that a simulator and a waveform viewer take. */
import type { Entity } from '../design/model.ts';
import { bitNames, type Port } from '../design/ports.ts';
import { identifier } from '../formats/verilog/names.ts';
import type { Counterexample } from './verdict.ts';

/** In ns. Data changes as a step begins, outputs are read in its middle, and a clock's edge comes after that. */
const STEP = 10;
const READ = 4;
const EDGE = 5;

interface Change {
  readonly ns: number;
  readonly port: Port;
  /** Most significant bit first. */
  readonly bits: string;
}

function changesOf(
  entity: Entity,
  { inputNames, vectors, clock }: Counterexample,
): { ports: Port[]; changes: Change[] } {
  const places = new Map(inputNames.map((name, k) => [name, k]));
  const ports = entity.ports.filter(({ direction }) => direction === 'input');
  const last = new Map<Port, string>();
  const changes: Change[] = [];
  const set = (ns: number, port: Port, bits: string): void => {
    if (last.get(port) !== bits) changes.push({ ns, port, bits });
    last.set(port, bits);
  };
  const clocked =
    ports.find((port) => bitNames(port).includes(clock?.port ?? '')) ??
    (clock && ports.find(({ name }) => !places.has(name)));
  for (const [step, vector] of vectors.entries()) {
    const bitsOf = (port: Port, level: number): string =>
      bitNames(port)
        .map((name) => vector[places.get(name) ?? -1] ?? level ^ Number(clock?.edge === 'falling'))
        .reverse()
        .join('');
    for (const port of ports) set(step * STEP, port, bitsOf(port, 0));
    if (clocked && step < vectors.length - 1) set(step * STEP + EDGE, clocked, bitsOf(clocked, 1));
  }
  return { ports, changes };
}

const rangeOf = ({ range }: Port): string => (range ? `[${range.left}:${range.right}] ` : '');

/** The inputs of `entity`, which is either circuit's. */
export function counterexampleVcd(entity: Entity, counterexample: Counterexample): string {
  const { ports, changes } = changesOf(entity, counterexample);
  const lines = ['$timescale 1ns $end', `$scope module ${identifier(entity.name).trim()} $end`];
  for (const [k, port] of ports.entries())
    lines.push(`$var wire ${bitNames(port).length} i${k} ${identifier(port.name).trim()} ${rangeOf(port)}$end`);
  lines.push('$upscope $end', '$enddefinitions $end');
  for (const [k, { ns, port, bits }] of changes.entries()) {
    if (ns !== changes[k - 1]?.ns) lines.push(`#${ns}`);
    lines.push(`${port.range ? `b${bits} ` : bits}i${ports.indexOf(port)}`);
  }
  return `${lines.join('\n')}\n#${counterexample.vectors.length * STEP}\n`;
}

/** It drives a module with the name and ports of `entity`, and prints whether the output is as the reference gives it. */
export function counterexampleTestbench(entity: Entity, counterexample: Counterexample): string {
  const { output, expected, vectors, initialOnes } = counterexample;
  const { changes } = changesOf(entity, counterexample);
  const signalOf = (port: Port): string => `p${entity.ports.indexOf(port)}`;
  const shown = entity.ports.find((port) => port.direction === 'output' && bitNames(port).includes(output));
  const actual = shown ? signalOf(shown) + (shown.range ? output.slice(shown.name.length) : '') : "1'bx";
  const text = output.replace(/[^ -~]|["\\%]/g, '_');
  const endNs = (vectors.length - 1) * STEP + READ;
  return [
    '`timescale 1ns/1ps',
    ...(initialOnes
      ? [`// ${initialOnes.length} flip-flops must power up at 1; a simulator shows x where that matters.`]
      : []),
    'module counterexample;',
    ...entity.ports.map(
      (port) => `  ${port.direction === 'input' ? 'reg' : 'wire'} ${rangeOf(port)}${signalOf(port)};`,
    ),
    `  ${identifier(entity.name)} dut (${entity.ports.map((port) => `.${identifier(port.name)}(${signalOf(port)})`).join(', ')});`,
    '  initial begin',
    // A clock that changes with its data must see the old data, so what may be a clock changes first.
    ...changes.map(({ ns, port, bits }, k) => {
      const isLate = !counterexample.clock && !/cl(oc)?k|^ck?\d*$/i.test(port.name);
      const waitNs = ns - (changes[k - 1]?.ns ?? 0);
      return `    ${waitNs > 0 ? `#${waitNs} ` : ''}${signalOf(port)} <= ${isLate ? '#1 ' : ''}${bits.length}'b${bits};`;
    }),
    `    #${endNs - (changes.at(-1)?.ns ?? 0)} if (${actual} === 1'b${expected}) $display("PASS: ${text} is ${expected}");`,
    `    else $display("FAIL: ${text} is %b, and should be ${expected}", ${actual});`,
    '    $finish;',
    '  end',
    'endmodule\n',
  ].join('\n');
}
