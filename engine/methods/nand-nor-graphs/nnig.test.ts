import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Entity } from '../../design/model.ts';
import { scalarPorts } from '../../design/ports.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { Aig, FALSE, not, TRUE } from '../../logic/aig.ts';
import { gateGraphOf } from '../../logic/gate-network.ts';
import { modelOf } from '../../logic/network.ts';
import { expectKeepsFunction } from '../../logic/testing/keeps-function.ts';
import { range } from '../../support/arrays.ts';
import { Random } from '../../support/random.ts';
import { minimisedLogicOf, nnigOf } from './nnig.ts';

function aigOf({ inputCount, gates, outputs }) {
  const aig = new Aig(inputCount);
  const literals = [FALSE, TRUE, ...aig.inputLiterals()];
  for (const { kind, fanins } of gates) {
    const [a, b] = fanins.map((signal) => literals[signal]);
    expect(['nand', 'nor', 'inverter']).toContain(kind);
    literals.push(not(kind === 'inverter' ? a : kind === 'nand' ? aig.and(a, b) : aig.or(a, b)));
  }
  aig.outputs.push(...outputs.map((signal) => literals[signal]));
  return aig;
}

const evenly = (aig) => nnigOf(aig, Array(aig.nodeCount).fill(1));
const invertersOf = ({ gates }) => gates.filter((gate) => gate.kind === 'inverter');

it('keeps the function, with NANDs, NORs and inverters alone', () => {
  expectKeepsFunction((aig) => aigOf(evenly(aig)), undefined, 80);
});

it('keeps the function through minimising and factoring', () => {
  const minimised = (aig) => {
    const names = (prefix, count) => range(count).map((k) => `${prefix}${k}`);
    const entity = new Entity('random', scalarPorts(names('i', aig.inputCount), names('o', aig.outputs.length)));
    return minimisedLogicOf(modelOf({ entity, aig, registers: [] })).aig;
  };
  expectKeepsFunction(minimised, undefined, 40);
});

it("builds Mehrotra's ab(c + d) from its minterms in three gates and two inverters, as figure 4.4 does", () => {
  const source = parseCircuit('.inputs a b c d\n.outputs e\n.names a b c d e\n1101 1\n1110 1\n1111 1\n', 'ptnnig.blif');
  const nnig = evenly(minimisedLogicOf(source).aig);
  expect(nnig.gates.length - invertersOf(nnig).length).toBe(3);
  expect(invertersOf(nnig).length).toBeLessThanOrEqual(2);
});

it('needs no more inverters on a tree than the best of all choices', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const aig = new Aig(8);
      const signals = aig.inputLiterals();
      const take = () => signals.splice(random.below(signals.length), 1)[0] ^ random.below(2);
      while (signals.length > 1) signals.push(aig.and(take(), take()));
      aig.outputs.push(take());
      const counts = range(2 ** aig.andCount).map(
        (kinds) =>
          invertersOf(gateGraphOf(aig, (node) => ((kinds >> (node - aig.firstAnd)) & 1 ? 'nor' : 'nand'))).length,
      );
      expect(invertersOf(evenly(aig)).length).toBe(Math.min(...counts));
    }),
    { seed: 5, numRuns: 40 },
  );
});

it('puts inverters on the quiet nodes', () => {
  const aig = new Aig(2);
  aig.outputs.push(aig.and(aig.input(0), aig.input(1)));
  const kindsAt = (costs) => nnigOf(aig, costs).gates.map((gate) => gate.kind);
  expect(kindsAt([0, 0.5, 0.5, 0.4])).toEqual(['nand', 'inverter']);
  expect(kindsAt([0, 0.1, 0.1, 0.4])).toEqual(['inverter', 'inverter', 'nor']);
});
