import fc from 'fast-check';
import { expect, test } from 'vitest';
import { measure } from '../analysis/measure.ts';
import { areaOf } from '../design/mapped.ts';
import { parseCircuit } from '../frontend/circuit.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { balance } from '../logic/balance/balance.ts';
import { networkOf } from '../logic/lower.ts';
import { modelOf } from '../logic/network.ts';
import { choicesOf } from '../logic/sat/choices.ts';
import { resyn } from '../logic/scripts.ts';
import { buildFanoutTrees } from '../optimise/sizing/fanout-trees.ts';
import { chooseFirstSizes } from '../optimise/sizing/first-sizes.ts';
import { range } from '../support/arrays.ts';
import { geometricMean } from '../support/statistics.ts';
import { needData } from '../testing/judges.ts';
import { builtIn, osu018, randomNetwork, sky130 } from '../testing/netlists.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { mapNetwork } from './map.ts';

const cellsOf = (netlist) => netlist.cells().flatMap((cell) => netlist.libraryCell(cell)?.name ?? []);
const mapText = (blif, conditions = builtIn) =>
  mapNetwork(networkOf(parseCircuit(blif, 'm.blif')), conditions, { delayRatio: Infinity });
const only = (...kept) => {
  const names = [...builtIn.library.cells.keys()];
  return loadConditions({ dontUse: names.filter((name) => !kept.includes(name)) });
};
const asap7 = (context) => ({
  liberty: ['INVBUF_RVT_TT_nldm_220122.lib.gz', 'SIMPLE_RVT_TT_nldm_211120.lib.gz', 'SEQ_RVT_TT_nldm_220123.lib'].map(
    (name) => needData(context, `libraries/asap7/asap7sc7p5t_${name}`),
  ),
});

test.for([
  ['the built-in library', () => ({})],
  ['sky130hd', sky130],
  ['osu018', osu018],
  ['ASAP7, whose flip-flop inverts', asap7],
])('mapping, buffering and sizing keep the function in %s', ([, specOf], context) => {
  const conditions = loadConditions(specOf(context));
  const options = fc.record({
    saving: fc.constantFrom('area', 'power'),
    delayRatio: fc.constantFrom(1, 1.3, Infinity),
  });
  fc.assert(
    fc.property(fc.nat(), fc.nat(3), options, fc.boolean(), (seed, registers, chosen, hasChoices) => {
      const network = randomNetwork(seed, { gates: 70, registers });
      const { aig, alternatives } = hasChoices
        ? choicesOf([network.aig, resyn(network.aig), balance(network.aig)])
        : network;
      const netlist = mapNetwork({ ...network, aig }, conditions, { ...chosen, alternatives });
      buildFanoutTrees(netlist, conditions, 3);
      chooseFirstSizes(netlist, conditions);
      expect(checkEquivalence(modelOf(network), netlist).status).toBe('proved');
    }),
    { seed: 1, numRuns: 20 },
  );
});

test('a function that one cell computes gets that cell', () => {
  expect(cellsOf(mapText('.inputs a b c\n.outputs y\n.names a b c y\n11- 0\n--1 0\n'))).toEqual([
    expect.stringMatching(/^AOI21/),
  ]);
});

test('wires and constants need no cell', () => {
  const netlist = mapText('.inputs a\n.outputs y z k\n.names a y\n1 1\n.names a z\n1 1\n.names k\n1\n');
  expect(cellsOf(netlist)).toEqual([]);
  expect([...netlist.outputs.subarray(0, 2)]).toEqual([0, 0]);
});

test('an inverter and a NOR are enough, also for fanout trees', () => {
  const conditions = only('INV_X1', 'NOR2_X1');
  const network = randomNetwork(5, { gates: 80 });
  const netlist = mapNetwork(network, conditions);
  buildFanoutTrees(netlist, conditions, 3);
  expect(new Set(cellsOf(netlist))).toEqual(new Set(['INV_X1', 'NOR2_X1']));
  expect(Math.max(...range(netlist.netCount).map((net) => netlist.sinks(net).length))).toBe(3);
  expect(checkEquivalence(modelOf(network), netlist).status).toBe('proved');
});

test('a library that lacks what is needed is refused by name', () => {
  expect(() => mapNetwork(randomNetwork(1), only('NAND2_X1'))).toThrow(/has no usable inverter/);
  expect(() => mapNetwork(randomNetwork(1), only('INV_X1', 'XOR2_X1'))).toThrow(/has no usable AND, OR, NAND or NOR/);
  expect(() => mapNetwork(randomNetwork(1, { registers: 1 }), only('INV_X1', 'NOR2_X1'))).toThrow(
    /has no usable flip-flop/,
  );
});

test('registers keep their clocks, edges, kinds and initial values', () => {
  const blif = '.inputs d c e\n.outputs p q r\n.latch d p fe c 1\n.latch p q re e 0\n.latch q r al c 0\n';
  const netlist = mapText(blif);
  expect(netlist.entity.inputNames).toEqual(['d', 'c', 'e']);
  expect(checkEquivalence(parseCircuit(blif, 'm.blif'), netlist).status).toBe('proved');
});

test('an implicit clock becomes the last port, under a free name', () => {
  expect(mapText('.inputs clk\n.outputs q\n.latch clk q 0\n').entity.ports.map(({ name }) => name)).toEqual([
    'clk',
    'q',
    'clk_',
  ]);
});

test('each option buys what it names', () => {
  const networks = range(6).map((seed) => randomNetwork(seed, { inputs: 16, gates: 250, outputs: 24 }));
  const mean = (options, figure) =>
    geometricMean(networks.map((network) => figure(mapNetwork(network, builtIn, options))));
  const delayOf = (netlist) => measure(netlist, builtIn).delayNs;
  const powerOf = (netlist) => measure(netlist, builtIn).powerUw;
  const [fast, small, lean] = [{ delayRatio: 1 }, { delayRatio: Infinity }, { delayRatio: Infinity, saving: 'power' }];
  expect(mean(fast, delayOf)).toBeLessThan(mean(small, delayOf));
  expect(mean(small, areaOf)).toBeLessThan(mean(fast, areaOf));
  expect(mean(lean, powerOf)).toBeLessThan(mean(small, powerOf));
});
