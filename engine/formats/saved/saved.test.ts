import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { conditionsOfRegion } from '../../analysis/timing/region.ts';
import { Timer } from '../../analysis/timing/timer.ts';
import { Entity, NONE } from '../../design/model.ts';
import { Placement } from '../../design/placement.ts';
import { scalarPorts } from '../../design/ports.ts';
import { bound } from '../../design/primitives.ts';
import { regionOf } from '../../design/region.ts';
import { parseCircuit, readCircuit, readDesign } from '../../frontend/circuit.ts';
import { useInstalledYosys } from '../../logic/words/testing/icarus.ts';
import { Source } from '../../reading/source.ts';
import { range } from '../../support/arrays.ts';
import { InputError } from '../../support/errors.ts';
import { Random } from '../../support/random.ts';
import { builtIn } from '../../testing/netlists.ts';
import { writeBlif } from '../blif/write.ts';
import { folderWith, library } from '../testing/circuits.ts';
import { writeVerilog } from '../verilog/write.ts';
import { parseSavedDesign } from './read.ts';
import { HEAD_BYTES } from './records.ts';
import { writeSavedDesign } from './write.ts';

const boxAt = (left, bottom, width, height) => ({ left, bottom, right: left + width, top: bottom + height });

/** Rows of NAND gates, each fed from near by, with a wire on every net and a few cells removed. */
function grid(side) {
  const random = new Random(side);
  const model = new Entity('grid', scalarPorts(['a', 'b'], ['y'])).addModel('netlist');
  const die = boxAt(0, 0, 3 * side, 2 * side);
  const corner = { x: 0, y: 0 };
  model.placement = new Placement({ die, core: die, rowCount: side, inputs: [corner, corner], outputs: [corner] });
  const nand = bound(library.cells.get('NAND2_X1'));
  const nets = [0, 1];
  for (const k of range(side * side)) {
    if (k % 50 === 7) model.removeCell(model.addCell(nand, []));
    const net = model.addGate(
      nand,
      [nets.at(-1 - random.below(2)), nets.at(-side) ?? 0],
      k % 3 ? undefined : `net ${k}`,
    );
    const box = boxAt(3 * (k % side) + random.fraction(), 2 * Math.floor(k / side), 2, 2);
    model.placement.place(model.driverCell(net), box, k % 2 ? 'FS' : 'N');
    nets.push(net);
  }
  model.setOutput(0, nets.at(-1));
  for (const net of nets) {
    const taps = model.sinks(net).map((pin) => ({ node: 1, cell: model.pinCell(pin), index: model.pinIndex(pin) }));
    const [parents, resistancesKohm] = [Int32Array.of(NONE, 0), Float64Array.of(0, 0)];
    model.setWire(net, { parents, resistancesKohm, capacitancesFf: Float64Array.of(0.1, random.fraction()), taps });
  }
  model.setDontTouch(0);
  model.placement.widelySpaced.add(5);
  return model;
}

function everythingOf(model) {
  const { placement } = model;
  return JSON.stringify({
    verilog: writeVerilog(model),
    places: model.cells().map((cell) => [cell, placement.boxOf(cell), placement.orientationOf(cell)]),
    wires: range(model.netCount).map((net) => model.wire(net)),
    floor: placement.floor,
    widelySpaced: [...placement.widelySpaced],
  });
}

test('a layout comes back whole, and so does its copy', () => {
  const model = grid(20);
  const path = join(folderWith({ 'grid.gwd': writeSavedDesign(model) }), 'grid.gwd');
  expect(everythingOf(readCircuit(path, { library }))).toBe(everythingOf(model));
  const [copy, before] = [model.copy('baseline'), everythingOf(model)];
  model.removeCell(0);
  model.placement.place(1, boxAt(9, 9, 1, 1));
  expect(everythingOf(copy)).toBe(before);
});

test('a region from the file is the area query, and a small one reads little', () => {
  const model = grid(100);
  const file = writeSavedDesign(model);
  const read = (region) => {
    let bytesRead = 0;
    const subarray = (start, end) => {
      bytesRead += end - start;
      return file.subarray(start, end);
    };
    const part = parseSavedDesign({ length: file.length, subarray }, new Source('grid.gwd', { library }), region);
    expect(everythingOf(part)).toBe(everythingOf(regionOf(model, region).model));
    return bytesRead / file.length;
  };
  const random = new Random(1);
  // Each is a hundredth of the area.
  const shares = range(5).map(() => read(boxAt(270 * random.fraction(), 180 * random.fraction(), 30, 20)));
  expect(Math.max(...shares)).toBeLessThan(0.1);
  expect(read(boxAt(0, 0, 140, 90))).toBeLessThan(0.35);
});

test('a region has a stub on just the nets that leave it, and is timed as it is in the whole', () => {
  const model = grid(12);
  const whole = new Timer(model, builtIn);
  fc.assert(
    fc.property(fc.nat(30), fc.nat(20), fc.integer({ min: 3, max: 30 }), (left, bottom, size) => {
      const box = boxAt(left, bottom, size, size);
      const region = regionOf(model, box);
      const inside = new Set(model.placement.cellsIn(box));
      const readers = (net) => model.sinks(net).map((pin) => inside.has(model.pinCell(pin)));
      const isOurs = (net) => inside.has(model.driverCell(net));
      const nets = range(model.netCount);
      expect(region.inputNets).toEqual(nets.filter((net) => !isOurs(net) && readers(net).includes(true)));
      expect(region.outputNets).toEqual(
        nets.filter((net) => isOurs(net) && (readers(net).includes(false) || model.outputs.includes(net))),
      );
      const timer = new Timer(region.model, conditionsOfRegion(whole, region));
      for (const [bit, net] of region.outputNets.entries()) {
        expect(timer.arrivalNs(region.model.outputs[bit]) / whole.arrivalNs(net)).toBeCloseTo(1, 2);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});

const RTL = `module inner(input clk, input [2:0] a, output reg [2:0] q); always @(posedge clk) q <= q * a; endmodule
  module top(input clk, input [2:0] a, output [2:0] y, z); (* keep_hierarchy, note = "mine" *) inner u(clk, a, y); assign z = 5 / a; endmodule`;
const COVERS =
  '.model m\n.inputs a b\n.outputs y\n.names a b y\n1- 1\n01 1\n.exdc\n.inputs a b\n.outputs y\n.names a b y\n00 1\n.end';

test("word-level cells, hierarchy, attributes, covers and don't-cares come back", (context) => {
  useInstalledYosys(context);
  const path = join(folderWith({ 'top.v': RTL }), 'top.v');
  const saved = writeSavedDesign(readDesign(path));
  expect(writeVerilog(parseCircuit(saved, 'top.gwd'))).toBe(writeVerilog(readCircuit(path)));
  const top = parseSavedDesign(saved, new Source('top.gwd'));
  expect(top.cells().map((cell) => top.cellAttributes.get(cell, 'note'))).toContain('mine');
  expect(top.cells().map((cell) => top.master(cell).operator)).toContain('div');
  const covers = parseCircuit(COVERS, 'm.blif');
  expect(writeBlif(parseCircuit(writeSavedDesign(covers), 'm.gwd'))).toBe(writeBlif(covers));
});

test('a file that is newer, cut off, changed, or of another library is refused by its cause', () => {
  const file = writeSavedDesign(grid(4));
  const changed = (at, value) => Buffer.from(file).fill(value, at, at + 1);
  const read = (bytes, options) => () => parseCircuit(bytes, 'x.gwd', { library, ...options });
  expect(read(changed(8, 2))).toThrow(
    'x.gwd: this saved design has version 2, and this gatewatch reads only version 1',
  );
  expect(read(file.subarray(0, -1))).toThrow(/damaged: it is cut off/);
  expect(read(changed(4, 10))).toThrow(/copied as text/);
  expect(read(changed(60, file[60] ^ 1))).toThrow(/the block at byte 20 cannot be unpacked/);
  expect(read(file, { library: { name: 'other', cells: new Map() } })).toThrow(
    /NAND2_X1 is not a cell of the library other/,
  );
  expect(read(file, { region: boxAt(50, 50, 1, 1) })).toThrow(
    /no cell lies in this region; all lie within 0\.\d+,0,11\.\d+,8/,
  );
  expect(read(writeSavedDesign(parseCircuit(COVERS, 'm.blif')), { region: boxAt(0, 0, 1, 1) })).toThrow(/not placed/);
});

/** The file with one value changed, somewhere in its contents or in a page that they link to, and packed anew. */
function mutated(file, random) {
  const added = [];
  const unpacked = ({ offset, length }) => JSON.parse(inflateSync(file.subarray(offset, offset + length)).toString());
  const appended = (content) => {
    const offset = added.reduce((end, block) => end + block.length, file.length);
    added.push(deflateSync(JSON.stringify(content)));
    return { offset, length: added.at(-1).length };
  };
  const mutate = (root) => {
    const spots = Object.keys(root).map((key) => [root, key]);
    for (const [holder, key] of spots) {
      if (typeof holder[key] === 'object') spots.push(...Object.keys(holder[key]).map((inner) => [holder[key], inner]));
    }
    const [holder, key] = random.pick(spots);
    const [otherHolder, otherKey] = random.pick(spots.filter(([other, name]) => typeof other[name] !== 'object'));
    holder[key] = random.pick([
      -1,
      0,
      1,
      2,
      1e4,
      undefined,
      null,
      'x',
      [],
      otherHolder[otherKey],
      otherHolder[otherKey],
    ]);
    return root;
  };
  const contents = unpacked({ offset: file.readUInt32LE(HEAD_BYTES - 8), length: file.readUInt32LE(HEAD_BYTES - 4) });
  const link = random.pick([undefined, ...contents.map(({ tree, unplaced }) => tree ?? unplaced)]);
  if (link) Object.assign(link, appended(mutate(unpacked(link))));
  const { offset, length } = appended(link ? contents : mutate(contents));
  const result = Buffer.concat([file, ...added]);
  result.writeUInt32LE(offset, HEAD_BYTES - 8);
  result.writeUInt32LE(length, HEAD_BYTES - 4);
  return result;
}

test('well-packed nonsense gives a circuit or an error that names the file', { timeout: 600_000 }, (context) => {
  useInstalledYosys(context);
  const graph = readDesign(join(folderWith({ 'top.v': RTL }), 'top.v'));
  const files = [grid(3), graph, parseCircuit(COVERS, 'm.blif')].map(writeSavedDesign);
  const random = new Random(1);
  let refusals = 0;
  for (const round of range(Number(process.env.GATEWATCH_FUZZ_ROUNDS ?? 400))) {
    const region = round % 6 === 0 ? boxAt(0, 0, 5, 5) : undefined;
    try {
      writeVerilog(parseCircuit(mutated(files[round % 3], random), 'x.gwd', { library, region }));
    } catch (error) {
      if (!(error instanceof InputError && error.location)) throw error;
      refusals++;
    }
  }
  expect(refusals).toBeGreaterThan(100);
});
