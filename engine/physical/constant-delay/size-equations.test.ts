import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Timer } from '../../analysis/timing/timer.ts';
import { areaOf } from '../../design/mapped.ts';
import { lumpedWire } from '../../design/wire.ts';
import { componentsOf } from '../../support/digraph.ts';
import { sum } from '../../support/statistics.ts';
import { FixedTiming } from './fixed-timing.ts';
import { withGeneratedCells } from './scaled-netlist.ts';
import { netWeightsOf, solveSizes } from './size-equations.ts';
import { drawWires, idealInputs, inverterChain, randomScaledNetlist, toyCell } from './testing/netlists.ts';

const hasLoop = (netlist) => componentsOf(netlist.pins).starts.length <= netlist.model.netCount;

function stretched(netlist, factor: number) {
  for (const net of netlist.order) netlist.unitLoadsFf[net] *= factor;
  return netlist;
}

test("Sulimma's section 2.3: sensitivities of 2 and 3, and 0.4 between them, make a net weight of 3.8", () => {
  const netlist = inverterChain(toyCell('INV', { pinFf: 0.8 }), 2);
  const { areaPerSize } = netlist.scalingOf[1];
  netlist.unitLoadsFf.set([areaPerSize / 2, areaPerSize / 3], 1);
  expect(0.8 / netlist.unitLoadsFf[2]).toBeCloseTo(0.4);
  expect([...netWeightsOf(netlist)]).toEqual([0, expect.closeTo(2), expect.closeTo(3.8)]);
});

test.for([0, 5])('with %i registers, net weights predict the area that the size equations give', (registers) => {
  let loops = 0;
  const property = fc.property(fc.nat(), fc.nat(), (seed, wireSeed) => {
    const netlist = stretched(randomScaledNetlist(seed, { gates: 80, registers }), 2);
    const weights = netWeightsOf(netlist);
    fc.pre(weights !== undefined);
    loops += Number(hasLoop(netlist));
    drawWires(netlist, wireSeed);
    const predicted =
      netlist.fixedArea +
      sum(weights.map((weight, net) => weight * (netlist.wiresFf[net] + netlist.fixedLoadsFf[net])));
    expect(solveSizes(netlist)).toBeUndefined();
    expect(netlist.area()).toBeCloseTo(predicted, 6);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
  expect(loops > 10).toBe(registers > 0);
});

test('whatever the wires, the shared timer finds the fixed delay in cells made to the solved sizes', () => {
  const property = fc.property(fc.nat(), fc.nat(), fc.constantFrom(0, 4), (seed, wireSeed, registers) => {
    const netlist = stretched(randomScaledNetlist(seed, { registers }), 2);
    fc.pre(!solveSizes(netlist));
    const fixedNs = new FixedTiming(netlist).delayNs;
    drawWires(netlist, wireSeed);
    solveSizes(netlist);
    for (const net of netlist.order) netlist.model.setWire(net, lumpedWire(netlist.wiresFf[net]));
    const generated = withGeneratedCells(netlist);
    expect(new Timer(generated, idealInputs).delayNs()).toBeCloseTo(fixedNs, 7);
    expect(areaOf(generated)).toBeCloseTo(netlist.area(), 7);
  });
  fc.assert(property, { seed: 2, numRuns: 30 });
});

test('too little gain around a register is infeasible, and the loop is named', () => {
  const netlist = stretched(randomScaledNetlist(3, { gates: 80, registers: 5 }), 0.05);
  const sizes = netlist.sizes.slice();
  const { eigenvalue, loop } = solveSizes(netlist);
  const { model } = netlist;
  expect(eigenvalue).toBeGreaterThan(1);
  expect(netlist.sizes).toEqual(sizes);
  expect(loop.some((net) => model.libraryCell(model.driverCell(net)).storage)).toBe(true);
  for (const [k, net] of loop.entries())
    expect(model.netsOf(model.driverCell(loop[(k + 1) % loop.length]))).toContain(net);
  // Every gain counts once in each entry of the matrix, so the eigenvalue tells how much more gain is needed.
  expect(solveSizes(stretched(netlist, 0.99 * eigenvalue)).eigenvalue).toBeCloseTo(1 / 0.99, 3);
  expect(solveSizes(stretched(netlist, 1.02))).toBeUndefined();
});
