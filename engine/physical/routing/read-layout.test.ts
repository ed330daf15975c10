import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { measure } from '../../analysis/measure.ts';
import { writeDef } from '../../formats/def/write.ts';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { Random } from '../../support/random.ts';
import { scratchFolder } from '../../testing/judges.ts';
import { builtIn, editKeepingLogic, randomNetlist } from '../../testing/netlists.ts';
import { technologyOf } from '../technology.ts';
import { routeDef, whyUnroutable } from './read-layout.ts';
import { routeGlobally } from './route.ts';
import { placed } from './testing/placed.ts';

const technology = technologyOf(builtIn);

function readBack(netlist, conditions = builtIn) {
  const file = join(scratchFolder(), 'top.def');
  writeFileSync(file, writeDef(netlist, technologyOf(conditions)));
  const copy = parseCircuit(writeVerilog(netlist), 'top.v', { library: conditions.library });
  return { copy, routing: routeDef(file, copy, conditions) };
}

test.for([1, 3])('a layout read back from Verilog and DEF gives the same figures, with pitches times %i', (factor) => {
  const layers = technology.layers.map((layer) => ({ ...layer, pitchUm: factor * layer.pitchUm }));
  const conditions = { ...builtIn, technology: { ...technology, layers } };
  const netlist = randomNetlist(factor, { inputs: 20, gates: 300, outputs: 60, registers: 5 });
  const random = new Random(factor);
  for (let edit = 0; edit < 60; edit++) editKeepingLogic(netlist, random);
  const budgetsFf = new Float64Array(netlist.netCount).fill(2);
  const routing = routeGlobally(placed(netlist, { conditions }), conditions.technology, { budgetsFf });
  if (factor === 1) expect(routing.widelySpaced).toBeGreaterThan(0);

  const back = readBack(netlist, conditions);
  expect(back.routing).toEqual(routing);
  const [ours, theirs] = [netlist, back.copy].map((model) => measure(model, conditions));
  expect(theirs.delayNs).toBeCloseTo(ours.delayNs, 10);
  expect(theirs.wireLengthUm).toBeCloseTo(routing.lengthUm, 6);
});

test('an illegal placement is refused with its faults', () => {
  const netlist = placed(randomNetlist(1));
  const [first, second] = netlist.cells().filter((cell) => netlist.libraryCell(cell));
  netlist.placement.place(second, netlist.placement.boxOf(first), netlist.placement.orientationOf(first));
  expect(() => readBack(netlist)).toThrow(/top.def: the placement is not legal: cells? g/);
});

test('a little overflow is tolerated, and more is not', () => {
  expect(whyUnroutable({ lengthUm: 1000, overflowUm: 10 })).toBeUndefined();
  expect(whyUnroutable({ lengthUm: 1000, overflowUm: 11 })).toMatch('11 of 1000 µm of wire find no track');
});
