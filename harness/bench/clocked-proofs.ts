import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { Random } from '../../engine/support/random.ts';
import { checkEquivalence } from '../../engine/verify/equivalence.ts';
import { prepareCases } from '../../suites/prepare.ts';
import { loadSuite } from '../../suites/suite.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { EXIT_AGAINST } from '../system/terminal/exit-codes.ts';
import { formatTable } from '../system/terminal/table.ts';
import { abcOutput } from './common/abc.ts';
import { withCpuSeconds } from './common/cpu-time.ts';

type Fault = (blif: string, random: Random) => string;

const SCRIPTS = { scorr: 'scorr; dc2', retime: 'retime; strash' };
const LATCH = /^\.latch +(\S+) +(\S+) +(\d)$/gm;

function atRandom(blif: string, pattern: RegExp, random: Random, edit: (match: RegExpExecArray) => string): string {
  const match = random.pick([...blif.matchAll(pattern)]);
  return blif.slice(0, match.index) + edit(match) + blif.slice(match.index + match[0].length);
}

const anyRegister = (blif: string, random: Random): string => random.pick([...blif.matchAll(LATCH)])[2];

const FAULTS: Readonly<Record<string, Fault>> = {
  'wrong gate': (blif, random) => atRandom(blif, /^[01](?=[01] [01]$)/gm, random, ([bit]) => String(1 - Number(bit))),
  'wrong pin': (blif, random) =>
    atRandom(blif, /^\.names \S+(?= \S+ \S+$)/gm, random, () => `.names ${anyRegister(blif, random)}`),
  'wrong initial value': (blif, random) =>
    atRandom(blif, LATCH, random, ([, data, state, value]) => `.latch ${data} ${state} ${1 - Number(value)}`),
  'added enable': (blif, random) =>
    atRandom(blif, LATCH, random, ([, data, state, value]) =>
      [
        `.latch held ${state} ${value}`,
        `.names ${anyRegister(blif, random)} ${data} ${state} held`,
        '01- 1',
        '1-1 1',
      ].join('\n'),
    ),
  'dropped register': (blif, random) => atRandom(blif, LATCH, random, ([, , state]) => `.names ${state}`),
};

/**
 * `equiv` beside ABC's `dsec` on ISCAS-89: after ABC's own sequential optimisations, and with seeded faults.
 * `clocked-proofs [--faults N] [--seconds N] [CASE…]`, with N faults of each kind in each circuit.
 */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { faults: { type: 'string', default: '10' }, seconds: { type: 'string', default: '60' } },
  });
  const random = new Random(1);
  const rows = new Map<string, number[]>();
  let contradictions = 0;
  for (const { name, circuitFile } of await prepareCases(loadSuite('iscas89'), { only: positionals })) {
    await withScratchFolder(async (folder) => {
      const compare = (kind: string): void => {
        const report = abcOutput(`time -c; dsec -n -T ${values.seconds} a.blif b.blif; time`, folder);
        const theirs = /are equivalent/.test(report)
          ? 'proved'
          : /NOT EQUIVALENT/.test(report)
            ? 'mismatch'
            : undefined;
        const [a, b] = ['a.blif', 'b.blif'].map((file) => readCircuit(join(folder, file), { tieUndriven: true }));
        const [{ status }, seconds] = withCpuSeconds(() => checkEquivalence(a, b, { resets: [] }));
        if (theirs && status !== 'simulated' && status !== theirs) contradictions++;
        if (status !== theirs) console.error(`${name}, ${kind}: ${status}; dsec: ${theirs ?? 'undecided'}`);
        const agrees = (verdict: string): number[] =>
          [theirs === verdict, theirs === verdict && status === verdict].map(Number);
        const added = [
          1,
          ...agrees('proved'),
          ...agrees('mismatch'),
          Number(/elapse: ([\d.]+)/.exec(report)?.[1]),
          seconds,
        ];
        rows.set(
          kind,
          added.map((value, at) => value + (rows.get(kind)?.[at] ?? 0)),
        );
      };
      copyFileSync(circuitFile, join(folder, basename(circuitFile)));
      abcOutput(`read ${basename(circuitFile)}; init -z; strash; write_blif a.blif`, folder);
      for (const [kind, script] of Object.entries(SCRIPTS)) {
        abcOutput(`read a.blif; strash; ${script}; write_blif b.blif`, folder);
        compare(`after ${kind}`);
      }
      abcOutput('read a.blif; strash; dc2; write_blif right.blif', folder);
      const right = readFileSync(join(folder, 'right.blif'), 'utf8');
      for (const [kind, plant] of Object.entries(FAULTS)) {
        for (let count = 0; count < Number(values.faults); count++) {
          writeFileSync(join(folder, 'b.blif'), plant(right, random));
          compare(kind);
        }
      }
    });
  }
  const titles = ['change', 'circuits', 'dsec proves', 'we too', 'dsec refutes', 'we too', 'dsec s', 'our s'];
  console.log(
    formatTable(
      titles,
      Array.from(rows, ([kind, sums]) => [kind, ...sums.map((value) => String(Number(value.toFixed(1))))]),
    ),
  );
  console.log(`${contradictions} verdicts contradict dsec.`);
  if (contradictions > 0) process.exitCode = EXIT_AGAINST;
}
