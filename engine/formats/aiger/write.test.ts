import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Entity } from '../../design/model.ts';
import { scalarPorts } from '../../design/ports.ts';
import { parseCircuit } from '../../frontend/circuit.ts';
import { Aig } from '../../logic/aig.ts';
import { aigerOf } from '../../logic/aiger.ts';
import { modelOf } from '../../logic/network.ts';
import { Source } from '../../reading/source.ts';
import { needTools, runTool, scratchFolder } from '../../testing/judges.ts';
import { registersOf, tablesOf } from '../testing/circuits.ts';
import { parseAiger } from './read.ts';
import { writeAiger } from './write.ts';

const COUNTER = `.model m\n.inputs en\n.outputs p q one same\n.latch d p 1\n.latch p q 0
.names en p d\n10 1\n01 1\n.names one\n1\n.names en same\n1 1\n.end\n`;

test('the binary form is the one of the format report, for an AND gate and for a difference of two bytes', () => {
  const and = parseAiger(Buffer.from('aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n'), new Source('a.aag', {}));
  expect(writeAiger(and, 'binary').toString('latin1')).toBe('aig 3 2 0 1 1\n6\n\x02\x02');
  expect([...writeAiger({ ...and, ands: [262, 4, 2] }, 'binary').subarray(-3)]).toEqual([0x82, 0x02, 0x02]);
});

test('any logic comes back the same from either form', () => {
  const choices = fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 300, size: 'max' });
  const property = fc.property(choices, fc.constantFrom('ascii', 'binary'), (gates, form) => {
    const aig = new Aig(5);
    const literals = [0, ...aig.inputLiterals()];
    const pick = (choice) => literals[(choice >> 1) % literals.length] ^ (choice & 1);
    for (const [a, b] of gates) literals.push(a % 3 ? aig.xor(pick(a), pick(b)) : aig.and(pick(a), pick(b)));
    aig.outputs.push(literals.at(-1), literals.at(-2) ^ 1, 1);
    const entity = new Entity('m', scalarPorts([...'abcde'], ['x', 'y y', 'z[0]']));
    const model = modelOf({ entity, aig, registers: [] });
    const read = parseCircuit(writeAiger(aigerOf(model), form), 'm.aig');
    expect([tablesOf(read), read.entity.outputNames]).toEqual([tablesOf(model), entity.outputNames]);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('registers keep their initial values, and ABC finds the same machine', (context) => {
  const bytes = writeAiger(aigerOf(parseCircuit(COUNTER, 'm.blif')), 'binary');
  expect(registersOf(parseCircuit(bytes, 'm.aig'))).toEqual(['rising implicit 1', 'rising implicit 0']);
  needTools(context, 'berkeley-abc');
  const folder = scratchFolder();
  writeFileSync(join(folder, 'm.aig'), bytes);
  const verdictOn = (blif) => {
    writeFileSync(join(folder, 'm.blif'), blif);
    return runTool('berkeley-abc', ['-s', '-c', 'dsec m.blif m.aig'], folder);
  };
  expect(verdictOn(COUNTER)).toContain('Networks are equivalent');
  expect(verdictOn(COUNTER.replace('d p 1', 'd p 0'))).toContain('NOT EQUIVALENT');
});

test.each([
  ['a latch', '.latch d p ah a 0\n.latch p q ah a 0'],
  ['two clocks', '.latch d p re a 0\n.latch p q re b 0'],
  ['two edges', '.latch d p re a 0\n.latch p q fe a 0'],
  ['a gated clock', '.names a b g\n11 1\n.latch d q re g 0'],
])('%s is refused, with its line', (_, body) => {
  const model = parseCircuit(`.model m\n.inputs a b d\n.outputs q\n${body}\n.end\n`, 'm.blif');
  expect(() => aigerOf(model)).toThrow(/m\.blif:\d: AIGER has only plain flip-flops/);
});
