import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bound } from '../design/primitives.ts';
import { parseCircuit } from '../frontend/circuit.ts';
import { Catalog } from '../library/catalog.ts';
import { networkOf } from '../logic/lower.ts';
import { range } from '../support/arrays.ts';
import { Random } from '../support/random.ts';
import { builtIn, randomNetlist } from '../testing/netlists.ts';
import { truthTablesOf } from '../testing/random-aig.ts';
import { checkEquivalence } from './equivalence.ts';

const blif = (text) => parseCircuit(text, 'm.blif');
const check = (a, b) => checkEquivalence(blif(a), blif(b));
const wide = range(40).map((k) => `a${k}`);
const rare = '01'.repeat(20);

test('a planted fault is reported exactly when it changes the function, with a vector that shows it', () => {
  const { families } = Catalog.of(builtIn.library);
  let caught = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const good = randomNetlist(seed);
      const bad = good.copy('bad');
      const cell = random.pick(bad.cells().filter((gate) => bad.libraryCell(gate)));
      fc.pre(cell !== undefined);
      const nets = bad.netsOf(cell);
      random.shuffle(nets.subarray(0, -1));
      bad.rebind(
        cell,
        bound(random.pick(families.filter(({ inputCount }) => inputCount === nets.length - 1)).cells[0]),
        nets,
      );
      const [expected, found] = [good, bad].map((netlist) => truthTablesOf(networkOf(netlist).aig));
      const verdict = checkEquivalence(good, bad);
      expect(verdict.status).toBe(expected.every((table, k) => table === found[k]) ? 'proved' : 'mismatch');
      if (verdict.status !== 'mismatch') return;
      caught++;
      const { output, vectors, expected: value } = verdict.counterexample;
      const row = BigInt(`0b${[...vectors[0]].reverse().join('')}`);
      const bitIn = (tables) => Number((tables[good.entity.outputNames.indexOf(output)] >> row) & 1n);
      expect([bitIn(expected), bitIn(found)]).toEqual([value, 1 - value]);
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(caught).toBeGreaterThan(30);
});

test('a difference on one vector in 2^40 is found', () => {
  const head = `.inputs ${wide.join(' ')}\n.outputs y\n`;
  const [a, b] = [`${head}.names ${wide.join(' ')} y\n${rare} 1\n`, `${head}.names y\n`];
  expect(check(a, b)).toMatchObject({
    status: 'mismatch',
    counterexample: { output: 'y', expected: 1, vectors: [rare] },
  });
  expect(checkEquivalence(blif(a), blif(b), { proofEffort: 0 }).status).toBe('simulated');
});

test('a rare difference behind a register is found, with its sequence', () => {
  const head = `.inputs ${wide.join(' ')}\n.outputs q\n.latch y q 0\n`;
  const { counterexample } = check(`${head}.names ${wide.join(' ')} y\n${rare} 1\n`, `${head}.names y\n`);
  expect(counterexample.vectors.at(-2)).toBe(rare);
});

test('ports are matched by name, else by position', () => {
  const andNot = (ports, [a, b, y]) => `.inputs ${ports}\n.outputs ${y}\n.names ${a} ${b} ${y}\n10 1\n`;
  expect(check(andNot('a b', 'aby'), andNot('b a', 'aby'))).toMatchObject({ status: 'proved', portsMatchedBy: 'name' });
  expect(check(andNot('a b', 'aby'), andNot('p q', 'pqz'))).toMatchObject({
    status: 'proved',
    portsMatchedBy: 'position',
  });
  expect(check(andNot('a b', 'aby'), andNot('q p', 'pqz')).status).toBe('mismatch');
  expect(() => check(andNot('a b', 'aby'), andNot('a b c', 'aby'))).toThrow(/one has 2 inputs, the other 3/);
});

test("only the reference's don't-cares are free", () => {
  const head = '.inputs a b\n.outputs y\n';
  const free = `${head}.names a b y\n11 1\n.exdc\n${head}.names a b y\n10 1\n`;
  const [justA, justB] = ['a', 'b'].map((input) => `${head}.names ${input} y\n1 1\n`);
  expect([check(free, justA), check(free, justB), check(justA, free)].map(({ status }) => status)).toEqual([
    'proved',
    'mismatch',
    'mismatch',
  ]);
});

test.for([
  ['re c 0', 'proved'],
  ['fe c 0', 'mismatch'],
  ['re e 0', 'mismatch'],
  ['ah c 0', 'mismatch'],
  ['re c 1', 'mismatch'],
])('a register that is %s instead of re c 0 gives %s', ([latch, status]) => {
  const circuit = (kind) => `.inputs d c e\n.outputs q\n.latch d q ${kind}\n`;
  expect(check(circuit('re c 0'), circuit(latch)).status).toBe(status);
});

test('renamed and reordered registers are paired by what they hold', () => {
  const a = '.inputs d\n.outputs y\n.latch d p 0\n.latch p q 0\n.names p q y\n10 1\n';
  const b = '.inputs d\n.outputs y\n.latch s t 0\n.latch d s 0\n.names s t y\n10 1\n';
  expect(check(a, b).status).toBe('proved');
});

test('circuits that differ only in a state that is never reached are proved', () => {
  const head = '.inputs d\n.outputs y\n.names d n\n0 1\n.latch d p 0\n.latch n q 0\n';
  expect(check(`${head}.names p q y\n10 1\n`, `${head}.names p y\n1 1\n`).status).toBe('proved');
});
