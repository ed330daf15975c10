import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../support/arrays.ts';
import { Random } from '../support/random.ts';
import { DesignLibrary, NONE } from './model.ts';
import { topologicalOrder } from './order.ts';
import { scalarPorts } from './ports.ts';

const and = (inputCount) => ({ kind: 'and', inputCount, inverted: false });
const emptyModel = () => new DesignLibrary().addEntity('top', scalarPorts(['a', 'b'], ['y', 'z'])).addModel('logic');

function expectConsistent(model) {
  const sinks = range(model.netCount).map(() => []);
  const drivers = range(model.netCount).map(() => NONE);
  for (const cell of model.cells()) {
    for (const [k, net] of model.netsOf(cell).entries()) {
      if (net !== NONE && k < model.inputCount(cell)) sinks[net].push(model.inputPin(cell, k));
      else if (net !== NONE) drivers[net] = cell;
    }
  }
  const ascending = (pins) => pins.toSorted((a, b) => a - b);
  expect(range(model.netCount).map((net) => ascending(model.sinks(net)))).toEqual(sinks.map(ascending));
  expect(range(model.netCount).map((net) => model.driverCell(net))).toEqual(drivers);
  expect(range(model.netCount).map((net) => model.outputPortCount(net))).toEqual(
    sinks.map((_, net) => model.outputs.filter((output) => output === net).length),
  );
}

test('pins and nets agree after random edits, in the model and in its copy', () => {
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const model = emptyModel();
      const someNets = (count) => range(count).map(() => random.below(model.netCount));
      for (let step = 0; step < 80; step++) {
        const cell = random.pick(model.cells());
        const width = 1 + random.below(4);
        const edit = cell === undefined ? 0 : random.below(6);
        if (edit <= 1) model.addGate(and(width), someNets(width));
        else if (edit === 2) model.rebind(cell, and(width), [...someNets(width), model.outputNet(cell)]);
        else if (edit === 3) model.connect(model.inputPin(cell, 0), random.pick([NONE, ...someNets(3)]));
        else if (edit === 4) model.setOutput(random.below(2), random.below(model.netCount));
        else model.removeCell(cell);
      }
      expectConsistent(model);
      const copy = model.copy('copy');
      expectConsistent(copy);
      expect(copy.cells().map((cell) => copy.netsOf(cell))).toEqual(model.cells().map((cell) => model.netsOf(cell)));
      expect([...model.entity.models.keys()]).toEqual(['logic', 'copy']);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a net takes one driver', () => {
  const model = emptyModel();
  const net = model.addGate(and(2), [0, 1], 'n');
  expect(() => model.addCell(and(1), [0, net])).toThrow('net n already has a driver');
  expect(() => model.addCell(and(1), [net, 0])).toThrow('net a already has a driver');
});

test('the bits of a bus run from right to left', () => {
  const ports = [
    { name: 'd', direction: 'input', range: { left: 2, right: 1 } },
    { name: 'e', direction: 'input', range: { left: 0, right: 1 } },
  ];
  expect(new DesignLibrary().addEntity('top', ports).inputNames).toEqual(['d[1]', 'd[2]', 'e[1]', 'e[0]']);
});

test('a loop is named by its nets, unless a register cuts it', () => {
  const model = emptyModel();
  const back = model.addNet('back');
  const forth = model.addGate(and(2), [0, back], 'forth');
  const closing = model.addCell(and(1), [forth, back]);
  expect(() => topologicalOrder(model)).toThrow(/combinational loop through forth → back → forth/);
  model.rebind(closing, { kind: 'register', trigger: 'rising', initial: 0 }, [forth, NONE, back]);
  expect([...topologicalOrder(model)]).toEqual([closing, model.driverCell(forth)]);
});
