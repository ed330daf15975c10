import { describe, expect, test } from 'vitest';
import { bound } from '../engine/design/primitives.ts';
import { synthesize } from '../engine/flows/synthesize.ts';
import { writeVerilog } from '../engine/formats/verilog/write.ts';
import { parseCircuit } from '../engine/frontend/circuit.ts';
import { loadConditions } from '../engine/frontend/load-conditions.ts';
import { networkOf } from '../engine/logic/lower.ts';
import { truthTablesOf } from '../engine/testing/random-aig.ts';
import { prepareCases } from '../suites/prepare.ts';
import { loadSuite } from '../suites/suite.ts';
import { checkNetlist } from './check.ts';
import { writeGolden } from './golden-file.ts';
import { readSource, referenceOutputs, sourceOutputs } from './reference.ts';
import { caseOf } from './testing/cases.ts';

const conditions = loadConditions();
const { library } = conditions;
const parsed = (text) => parseCircuit(text, 'netlist', { library });
const blif = (inputs, outputs, body) =>
  `.model m\n.inputs ${inputs}\n.outputs ${outputs}\n${body.replaceAll('; ', '\n')}\n.end\n`;
const outcome = async (source, netlist) => checkNetlist(parsed(netlist), await caseOf(source));

async function netlistOf(prepared) {
  const { netlist } = await synthesize(readSource(prepared), conditions, { flow: 'baseline' });
  return parsed(writeVerilog(netlist));
}

/** Each fault is a copy of the netlist with one cell spoilt. */
function* faultsOf(netlist) {
  const spoilt = (cell, master, nets = netlist.netsOf(cell)) => {
    const copy = netlist.copy('faulty');
    copy.rebind(cell, bound(master), nets);
    return copy;
  };
  for (const cell of netlist.cells()) {
    const own = netlist.libraryCell(cell);
    if (own.storage || own.inputs.length === 0) continue;
    const nets = [...netlist.netsOf(cell)];
    const last = own.inputs.length - 1;
    if (own.name.startsWith('INV')) yield ['lost inverter', spoilt(cell, library.cells.get('BUF_X1'))];
    if (/^(AOI|OAI|MUX)/.test(own.name))
      yield ['swapped pins', spoilt(cell, own, nets.with(0, nets[last]).with(last, nets[0]))];
    if (last === 1)
      yield ['wrong cell', spoilt(cell, library.cells.get(own.name.startsWith('NOR') ? 'NAND2_X1' : 'NOR2_X1'))];
  }
}

test('every netlist of the quick suite passes its golden check', async () => {
  for (const prepared of await prepareCases(loadSuite('quick'))) {
    expect(checkNetlist(await netlistOf(prepared), prepared), prepared.name).toMatchObject({
      check: { against: 'golden' },
    });
  }
});

describe('planted faults', () => {
  test('are caught whenever they change the function, by a vector that shows it', async () => {
    const prepared = await caseOf({ rom: { addressBits: 5, dataBits: 4 } });
    const netlist = await netlistOf(prepared);
    const right = truthTablesOf(networkOf(netlist).aig);
    const caught = new Set();
    for (const [kind, faulty] of faultsOf(netlist)) {
      const tables = truthTablesOf(networkOf(faulty).aig);
      const { counterexample } = checkNetlist(faulty, prepared);
      expect(counterexample !== undefined).toBe(String(tables) !== String(right));
      if (!counterexample) continue;
      const output = netlist.entity.outputNames.indexOf(counterexample.output);
      const row = BigInt(`0b${[...counterexample.vectors[0]].reverse().join('')}`);
      const bits = [right, tables].map((table) => Number((table[output] >> row) & 1n));
      expect(bits).toEqual([counterexample.expected, 1 - counterexample.expected]);
      caught.add(kind);
    }
    expect([...caught].sort()).toEqual(['lost inverter', 'swapped pins', 'wrong cell']);
  });

  test.for([{ adder: { bits: 12 } }, { datapath: { bits: 3 } }])('are caught in %j', async (generator) => {
    const prepared = await caseOf(generator);
    writeGolden(prepared.goldenFile, referenceOutputs(prepared));
    const faults = [...faultsOf(await netlistOf(prepared))].filter(([kind]) => kind !== 'swapped pins');
    expect(faults.length).toBeGreaterThan(10);
    expect(faults.filter(([, faulty]) => 'check' in checkNetlist(faulty, prepared))).toEqual([]);
  });
});

describe('without registers', () => {
  const AND_NOT = blif('a b', 'y', '.names a b y; 10 1');

  test('a mismatch names the output and the vector', async () => {
    expect(await outcome(AND_NOT, blif('a b', 'y', '.names a y; 1 1'))).toEqual({
      counterexample: { output: 'y', expected: 0, inputNames: ['a', 'b'], vectors: ['11'] },
    });
  });

  test('ports match by name, else by position, and must all be there', async () => {
    const proved = { check: { strength: 'proved', against: 'source', vectors: 4 } };
    expect(await outcome(AND_NOT, blif('b a', 'y', '.names a b y; 10 1'))).toEqual(proved);
    expect(await outcome(AND_NOT, blif('p q', 'r', '.names p q r; 10 1'))).toEqual(proved);
    await expect(outcome(AND_NOT, blif('a b c', 'y', '.names a b y; 10 1'))).rejects.toThrow('2 inputs');
  });

  test("don't-cares are free, for their own output only", async () => {
    const source = blif('a b', 'y z', '.names a b y; 10 1; .names a b z; 10 1; .exdc; .names a b y; 11 1; .names z');
    expect(await outcome(source, blif('a b', 'y z', '.names a y; 1 1; .names a b z; 10 1'))).toHaveProperty('check');
    const wrong = await outcome(source, blif('a b', 'y z', '.names a y; 1 1; .names a z; 1 1'));
    expect(wrong.counterexample.output).toBe('z');
  });

  test('the golden file decides, where there is one', async () => {
    const prepared = await caseOf(AND_NOT);
    writeGolden(prepared.goldenFile, sourceOutputs(parsed(blif('a b', 'y', '.names y')), prepared.circuitHash));
    expect(checkNetlist(parsed(AND_NOT), prepared)).toHaveProperty('counterexample');
  });

  test('a wide AND that lost any one input is caught by a corner', async () => {
    const inputs = Array.from({ length: 300 }, (_, k) => `x${k}`).join(' ');
    const and = (cube) => blif(inputs, 'y', `.names ${inputs} y; ${cube} 1`);
    for (const lost of [0, 255, 256, 299]) {
      const { counterexample } = await outcome(and('1'.repeat(300)), and(`${'1'.repeat(lost)}-`.padEnd(300, '1')));
      expect(counterexample.vectors).toEqual([`${'1'.repeat(lost)}0`.padEnd(300, '1')]);
    }
  });

  test('a fault that shows on one vector in 2⁴⁰ is found by the proof', async () => {
    const inputs = Array.from({ length: 40 }, (_, k) => `x${k}`).join(' ');
    const needle = '0110'.repeat(10);
    const source = blif(inputs, 'y', `.names ${inputs} y; ${needle} 1`);
    expect((await outcome(source, blif(inputs, 'y', '.names y'))).counterexample.vectors).toEqual([needle]);
    expect((await outcome(source, source)).check.strength).toBe('proved');
  });
});

describe('with registers', () => {
  const shift = (first, second, logic = '') =>
    blif('d c e', 'q', `.latch d m ${first} 0; .latch m q ${second} 0; ${logic}`);
  const ONE_CLOCK = shift('re c', 're c');

  test.for(['fe c', 're e', 're m', 'ah c'])('a register on "%s" is a mismatch', async (clock) => {
    expect(await outcome(ONE_CLOCK, shift('re c', clock))).toHaveProperty('counterexample');
  });

  test('a golden file must fit the source, and leaves the netlist its own encoding', async () => {
    const prepared = await caseOf(ONE_CLOCK);
    const inverted = blif('d c e', 'q', '.names d n; 0 1; .latch n m re c 1; .latch m p re c 1; .names p q; 0 1');
    writeGolden(prepared.goldenFile, referenceOutputs(prepared));
    expect(checkNetlist(parsed(inverted), prepared).check).toMatchObject({ strength: 'proved', against: 'golden' });
    const other = parsed(blif('d c e', 'q', '.latch d q re c 0'));
    writeGolden(prepared.goldenFile, sourceOutputs(other, prepared.circuitHash));
    expect(() => checkNetlist(parsed(ONE_CLOCK), prepared)).toThrow('output q is not that of the circuit');
  });

  test('the falling edge of the inverted clock is the rising edge', async () => {
    expect(await outcome(ONE_CLOCK, shift('re c', 'fe n', '.names c n; 0 1'))).toHaveProperty('check');
  });

  test.for([
    ['re c', 're e'],
    ['re c', 'fe c'],
    ['al c', 'ah c'],
    ['re c', 're g'],
  ])('with clocks "%s" and "%s", any other clocking is a mismatch', async ([first, second]) => {
    const gated = (a, b) => shift(a, b, '.names c e g; 11 1; .names d m x; 10 1').replace('m q', 'x q');
    for (const other of ['re c', 'fe c', 're e', 'fe e', 'ah c', 'al c', 're g']) {
      const found = await outcome(gated(first, second), gated(first, other));
      expect(found, other).toHaveProperty(other === second ? 'check' : 'counterexample');
    }
  });

  test('an implicit clock becomes a port, which must clock and do nothing else', async () => {
    const source = blif('d', 'q', '.latch d q 1');
    expect(await outcome(source, blif('clock d', 'q', '.latch d q re clock 1'))).toHaveProperty('check');
    expect(await outcome(source, blif('d clock', 'q', '.latch d q re d 1'))).toHaveProperty('counterexample');
    const leaky = blif('d clock', 'q', '.latch d m re clock 1; .names m clock q; 10 1');
    expect(await outcome(source, leaky)).toHaveProperty('counterexample');
  });

  test('a wrong initial value or latency shows, with every cycle up to it', async () => {
    const early = await outcome(ONE_CLOCK, blif('d c e', 'q', '.latch d q re c 0'));
    expect(early.counterexample).toMatchObject({ output: 'q', expected: 0, inputNames: ['d', 'e'] });
    expect(early.counterexample.vectors).toEqual([expect.stringMatching(/^1.$/), expect.any(String)]);
    expect((await outcome(ONE_CLOCK, ONE_CLOCK.replace('q re c 0', 'q re c 1'))).counterexample.vectors).toHaveLength(
      1,
    );
  });

  test('a mapped netlist can itself be the source', async () => {
    const netlist = await netlistOf(await caseOf({ datapath: { bits: 2 } }));
    const asSource = await caseOf(writeVerilog(netlist));
    expect(checkNetlist(parsed(writeVerilog(netlist)), asSource)).toHaveProperty('check');
    expect(checkNetlist(faultsOf(netlist).next().value[1], asSource)).toHaveProperty('counterexample');
  });
});
