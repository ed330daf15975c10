import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Entity } from '../design/model.ts';
import { scalarPorts } from '../design/ports.ts';
import { parseCircuit } from '../frontend/circuit.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { gateGraphOf } from '../logic/gate-network.ts';
import { networkOf } from '../logic/lower.ts';
import { smallAigs } from '../logic/testing/keeps-function.ts';
import { range } from '../support/arrays.ts';
import { truthTablesOf } from '../testing/random-aig.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { mapDirectly } from './direct.ts';

const { library } = loadConditions();
const without = (...dontUse) => loadConditions({ dontUse }).library;
const kindsOf = (netlist) =>
  netlist
    .cells()
    .map((cell) => netlist.libraryCell(cell)?.name.split('_')[0])
    .sort();

function networkAround(aig) {
  const names = (prefix, count) => range(count).map((k) => `${prefix}${k}`);
  return {
    entity: new Entity('m', scalarPorts(names('i', aig.inputCount), names('o', aig.outputs.length))),
    aig,
    registers: [],
  };
}

it.each([
  ['every gate', library],
  ['no AND', without('AND*')],
  ['NORs alone', without('AND*', 'NAND*', 'OR*')],
])('keeps the function with a library of %s', (_, cells) => {
  const mixed = (logic) => gateGraphOf(logic, (node) => ['and', 'nand', 'nor'][node % 3]);
  fc.assert(
    fc.property(smallAigs, (aig) => {
      const { netlist } = mapDirectly(networkAround(aig), cells, mixed);
      expect(truthTablesOf(networkOf(netlist).aig)).toEqual(truthTablesOf(aig));
      expect(netlist.cells().filter((cell) => netlist.libraryCell(cell)?.dontUse)).toEqual([]);
    }),
    { seed: 5, numRuns: 40 },
  );
});

it('gives each AND a cell, shares inverters, and keeps duplicates apart', () => {
  // Nodes 4 and 5 are both a·¬b.
  const fanin0 = Int32Array.of(0, 0, 0, 0, 2, 2, 8, 10);
  const fanin1 = Int32Array.of(0, 0, 0, 0, 5, 5, 6, 7);
  const { netlist } = mapDirectly(
    networkAround({ inputCount: 3, nodeCount: 8, fanin0, fanin1, outputs: [12, 14] }),
    library,
  );
  expect(kindsOf(netlist)).toEqual(['AND2', 'AND2', 'AND2', 'AND2', 'INV', 'INV']);
});

it('keeps registers that start at 1, take a falling edge, or feed each other', () => {
  const source = parseCircuit(
    '.inputs a c\n.outputs q r\n.latch d q fe c 1\n.latch q r re c 0\n.names a q r d\n10- 1\n0-1 1\n',
    'registers.blif',
  );
  expect(checkEquivalence(source, mapDirectly(networkOf(source), library).netlist).status).toBe('proved');
});

it('names what a library lacks', () => {
  const source = parseCircuit('.inputs a b\n.outputs y\n.names a b y\n11 1\n', 'and.blif');
  expect(() => mapDirectly(networkOf(source), without('AND*', 'NAND*', 'OR*', 'NOR*'))).toThrow(
    /no usable AND, NAND, OR or NOR/,
  );
});
