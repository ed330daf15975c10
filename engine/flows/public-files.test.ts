import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, notesOf, parserOf } from '../formats/testing/circuits.ts';
import { writeVerilog } from '../formats/verilog/write.ts';
import { readCircuit } from '../frontend/circuit.ts';
import { loadConditions } from '../frontend/load-conditions.ts';
import { needData, needDataFiles, needTools, runTool } from '../testing/judges.ts';
import { builtIn, sky130 } from '../testing/netlists.ts';
import { checkEquivalence } from '../verify/equivalence.ts';
import { synthesize } from './synthesize.ts';

const DALU = 'benchmarks/hdl-benchmarks/mcnc/Combinational/blif/dalu.blif';

async function synthesised(file, liberty) {
  const { netlist } = await synthesize(readCircuit(file), loadConditions({ liberty }), { effort: 'low' });
  return writeVerilog(netlist);
}

const abc = (script, folder) => runTool('berkeley-abc', ['-q', script], folder);

test("ASAP7's split files synthesise dalu, as Yosys and ABC confirm", async (context) => {
  needTools(context, 'yosys', 'berkeley-abc');
  const [dalu, liberty] = [needData(context, DALU), needDataFiles(context, 'libraries/asap7')];
  const folder = folderWith({ 'out.v': await synthesised(dalu, liberty) });
  const reads = liberty.map((file) => `read_liberty -ignore_miss_func "${file}"`).join('; ');
  runTool(
    'yosys',
    ['-qp', `${reads}; read_verilog out.v; hierarchy -check -top dalu; flatten; write_blif out.blif`],
    folder,
  );
  expect(abc(`cec "${dalu}" out.blif`, folder)).toContain('Networks are equivalent');
});

test('lib2.genlib synthesises dalu, as ABC confirms', async (context) => {
  needTools(context, 'berkeley-abc');
  const [dalu, genlib] = [needData(context, DALU), needData(context, 'libraries/lib2.genlib')];
  // ABC takes a cell that is named xor or xnor for Verilog's own gate, even if escaped.
  const folder = folderWith({
    'out.v': (await synthesised(dalu, [genlib])).replace(/\\(xn?or) /g, '$1_cell '),
    'cells.genlib': readFileSync(genlib, 'utf8').replace(/(GATE\s+"?xn?or)\b/g, '$1_cell'),
  });
  expect(abc(`read_genlib cells.genlib; read -m out.v; cec "${dalu}"`, folder)).toContain('Networks are equivalent');
});

test('a placed netlist reads, with a note on the taps that its library lacks', (context) => {
  const { library } = loadConditions(sky130(context));
  const file = needData(context, 'benchmarks/gcd/gcd_sky130hd.v');
  expect(notesOf((options) => readCircuit(file, { library, ...options }))).toEqual([
    expect.stringMatching(/instances of \w+tap\w+ are left out/),
  ]);
});

test.for([
  ['names that are both input and output', 'mcnc/Combinational/blif/C2670.blif', []],
  ['no outputs, and an implicit clock', 'lgsynth91/blif/clmb.blif', ['input']],
])('a circuit with %s keeps every port, in Verilog that Icarus accepts', ([, file, added], context) => {
  needTools(context, 'iverilog');
  const source = readCircuit(needData(context, join('benchmarks/hdl-benchmarks', file)));
  const text = writeVerilog(source);
  expect(runTool('iverilog', ['-t', 'null', 'out.v'], folderWith({ 'out.v': text }))).toBe('');
  const directions = ({ entity }) => entity.ports.map(({ direction }) => direction);
  expect(directions(parserOf('v')(text))).toEqual([...directions(source), ...added]);
});

test.for([
  ['blif', '.inputs a b c\n.outputs y\n.names a b c y\n111 1\n100 1\n.exdc\n.names a b c y\n101 1\n110 1\n.end'],
  ['pla', '.i 3\n.o 1\n111 1\n100 1\n101 -\n110 -\n.e'],
])("the don't-cares of a %s file save cells, and only the care set must match", async ([extension, text]) => {
  const source = parserOf(extension)(text);
  const { netlist } = await synthesize(source, builtIn, { goal: 'area' });
  expect(netlist.cells()).toEqual([]);
  expect(checkEquivalence(source, netlist).status).toBe('proved');
});
