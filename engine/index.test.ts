import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as api from './index.ts';
import { scratchFolder } from './testing/judges.ts';

test('a program reads, synthesises, checks and measures a circuit', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'xor.pla'), '.i 2\n.o 1\n.ilb a b\n.ob y\n10 1\n01 1\n');
  const conditions = api.loadConditions({ loadFf: 10 });
  const circuit = api.readCircuit(join(folder, 'xor.pla'));
  const netlist = await api.synthesize(circuit, conditions, { goal: 'area' });
  expect(netlist).toMatchObject({ inputs: ['a', 'b'], outputs: ['y'] });
  writeFileSync(join(folder, 'xor.v'), netlist.toVerilog());
  const readBack = api.readCircuit(join(folder, 'xor.v'), { conditions });
  expect(api.checkEquivalence(circuit, readBack).status).toBe('proved');
  expect(api.measure(readBack, conditions).area).toBe(api.measure(netlist, conditions).area);
  expect(() => api.measure(circuit, conditions)).toThrow(api.InputError);
  await expect(api.synthesize(circuit, conditions, { flow: 'nope' })).rejects.toThrow(/unknown flow "nope"/);
});

test('a program takes RTL under an SDC to a layout, and reads that back', async () => {
  const folder = scratchFolder();
  const write = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const rtl = 'module m #(parameter N = 1) (input [N-1:0] a, b, output [N-1:0] y); assign y = a + b; endmodule';
  const sdc = write(
    'm.sdc',
    'create_clock -name c -period 4\nset_input_delay 1 -clock c [all_inputs]\nset_output_delay 0 -clock c [all_outputs]\nset_load 1 [get_ports none]\n',
  );
  const notes = [];
  const conditions = api.loadConditions({ sdc }, { onNote: (note) => notes.push(note) });
  const circuit = api.readCircuit(write('m.v', rtl), { parameters: { N: 2 } });
  expect(() => circuit.toDef(conditions)).toThrow('has no layout');
  expect(() => circuit.toSpef()).toThrow('has no layout');

  const netlist = await api.synthesize(circuit, conditions, { flow: 'constant-delay', effort: 'low', verify: true });
  const { slackNs, wireLengthUm, delayNs } = api.measure(netlist, conditions);
  expect([netlist.outputs.length, netlist.missed, slackNs > 0, slackNs < 3, wireLengthUm > 0]).toEqual([
    2,
    [],
    true,
    true,
    true,
  ]);
  expect(notes).toContainEqual(expect.stringContaining('m.sdc:4'));
  expect(notes).toEqual([...new Set(notes)]);

  const again = (file, options) => api.measure(api.readCircuit(file, { conditions, ...options }), conditions);
  const verilog = write('out.v', netlist.toVerilog());
  expect(again(verilog, { spef: write('m.spef', netlist.toSpef()) }).delayNs).toBeCloseTo(delayNs, 4);
  expect(again(verilog, { def: write('m.def', netlist.toDef(conditions)) }).wireLengthUm).toBeGreaterThan(0);
  expect(again(write('m.gwd', netlist.toSavedDesign()))).toMatchObject({ delayNs, wireLengthUm });
});
