import { cpSync, existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { builtInLibraryPath } from '../../engine/library/built-in/path.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { needCurrentAbc, needCurrentYosys, needData, needTools } from '../../engine/testing/judges.ts';
import { openProject } from '../project/project.ts';
import type { PassedCase } from '../records/run-record.ts';
import { loadSubject } from '../run/subject.ts';
import { workingRevision } from '../system/git/revision.ts';
import { Sandbox, temporaryRepository } from '../testing/repository.ts';
import { AND_NETLIST, runRecord, toyProject } from '../testing/toy-engine.ts';

/** Each holds something that ABC or Yosys refuses or gets wrong when given the file itself. */
const AWKWARD = {
  'ports.blif': `.model 1st.try\n.inputs a[0] module c\n.outputs c zero one y y2 same
.names zero\n.names one\n1\n.names a[0] module y\n10 1\n01 1\n.names y y2\n1 1\n.names c same\n1 1
.exdc\n.inputs a[0] module c\n.outputs y\n.names a[0] module y\n11 1\n.end\n`,
  'counter.blif': '.model m\n.inputs en\n.outputs p q\n.latch d p 1\n.latch p q 0\n.names en p d\n10 1\n01 1\n.end\n',
  'shift.blif': '.model m\n.inputs clk d\n.outputs q\n.latch d n re clk 0\n.latch n q re clk 0\n.end\n',
};
const awkwardCases = Object.keys(AWKWARD).map((file) => ({ name: file, file }));

function cellsIn(results: readonly unknown[]): string[] {
  return (results as PassedCase[]).flatMap(({ figures }) => figures.cellUsage.map(({ cell }) => cell));
}

test.for([
  ['abc', 'packaged', 'default'],
  ['abc', 'current', 'default'],
  ['yosys', 'packaged', 'all'],
  ['yosys', 'current', 'all'],
])('%s, %s, maps awkward and sequential circuits without barred cells', async ([engine, age, flow], context) => {
  const sandbox = new Sandbox();
  if (age === 'packaged') needTools(context, 'berkeley-abc', ...(engine === 'yosys' ? ['yosys'] : []));
  else if (engine === 'abc') sandbox.env.GATEWATCH_ABC = needCurrentAbc(context);
  else sandbox.env.GATEWATCH_YOSYS = needCurrentYosys(context);
  const library = { liberty: ['my cells.lib.gz'], driver: 'INV_X2', dontUse: ['X*OR2*', 'TIE*'] };
  sandbox.write({ ...AWKWARD, 'suite.json': { library, cases: awkwardCases } });
  writeFileSync(sandbox.path('my cells.lib.gz'), gzipSync(readFileSync(builtInLibraryPath())));
  const { results } = await runRecord(sandbox, '--suite', 'suite.json', '--engine', engine, '--flow', flow);
  expect(results).toMatchObject(Array(flow === 'all' ? 6 : 3).fill({ status: 'passed' }));
  expect(cellsIn(results).filter((cell) => /^X/.test(cell))).toEqual([]);
  expect(cellsIn(results.slice(-1))).toEqual([expect.stringMatching(/^DFF/)]);
});

test('ABC gets several Liberty files, or a genlib, as one library', async (context) => {
  needTools(context, 'berkeley-abc');
  const asap7 = needData(context, 'libraries/asap7');
  const liberty = readdirSync(asap7)
    .filter((name) => name.includes('RVT'))
    .map((name) => join(asap7, name));
  const sandbox = new Sandbox();
  sandbox.write({
    ...AWKWARD,
    'asap7.json': { library: { liberty }, cases: awkwardCases.slice(0, 2) },
    'genlib.json': {
      library: { liberty: [needData(context, 'libraries/lib2.genlib')] },
      cases: [{ name: 'a', adder: { bits: 3 } }],
    },
  });
  // Only ABC's `amap` takes this genlib, which has no buffer and no slews. It has a cell named `xor`.
  for (const [suite, flow] of [
    ['asap7.json', 'default'],
    ['genlib.json', 'area'],
  ]) {
    const { results } = await runRecord(sandbox, '--suite', suite, '--engine', 'abc', '--flow', flow, '--jobs', '1');
    expect(results).toMatchObject(results.map(() => ({ status: 'passed' })));
  }
});

test("ABC's recipes give the netlists of the published baseline", async (context) => {
  needTools(context, 'berkeley-abc');
  const rows = readFileSync(needData(context, 'baselines/abc-sky130hd.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','));
  const flows = ['default', 'flatten-nf', 'area-mfs', 'power'].flatMap((flow) => ['--flow', flow]);
  const { results } = await runRecord(
    new Sandbox(),
    '--suite',
    'mcnc',
    '--only',
    'sct',
    '--engine',
    'abc',
    '--jobs',
    '1',
    ...flows,
  );
  expect(results).toHaveLength(4);
  for (const { flow, figures } of results as PassedCase[]) {
    const [, , cells, area] = rows.find(([circuit, recipe]) => circuit === 'sct' && recipe === flow) ?? [];
    expect(figures).toMatchObject({ cells: Number(cells), area: expect.closeTo(Number(area), 3) });
  }
});

test('a script that ABC refuses is a failure, though ABC exits with 0; XOR keeps its precedence', async (context) => {
  needTools(context, 'berkeley-abc');
  const sandbox = new Sandbox();
  const library = readFileSync(builtInLibraryPath(), 'utf8').replace(
    /(cell \(AND3_X1\)[\s\S]*?function : )"[^"]*"/,
    '$1"A&B^C"',
  );
  sandbox.write({
    'gatewatch.config.json': { suite: 'suite.json', engine: { name: 'abc', scripts: { typo: 'mapp', good: 'amap' } } },
    'suite.json': { library: { liberty: ['cells.lib'] }, cases: [{ name: 'f', file: 'f.blif' }] },
    'cells.lib': library,
    'f.blif':
      '.model f\n.inputs a b c\n.outputs y z\n.names a b c y\n110 1\n101 1\n.names a b c z\n110 1\n0-1 1\n-01 1\n.end\n',
  });
  const { results } = await runRecord(sandbox, '--jobs', '1');
  expect(results).toMatchObject([{ cause: 'error', message: expect.stringContaining('mapp') }, { status: 'passed' }]);
  expect(cellsIn(results.slice(1))).toContain('AND3_X1');
});

test('placeholders are filled once, as whole arguments that no shell sees', async () => {
  const sandbox = new Sandbox();
  const name = '$(touch x) {flow}; "q"';
  const script = "fs.writeFileSync('seen.json', JSON.stringify([name, flow, ...process.argv.slice(5)]))";
  const words = [
    '{case}',
    '{netlist}',
    '{flow}',
    '{circuit}',
    '-l={liberty}',
    '{driver} {loadFf} {seed}',
    `{print} $${'{seed}'}`,
  ];
  sandbox.write(toyProject([name], script, { name: 'mine', command: [process.execPath, 'engine.cjs', ...words] }));
  expect(await runRecord(sandbox, '--flow', 'fast')).toMatchObject({ engine: 'mine', results: [{ status: 'passed' }] });
  expect(JSON.parse(readFileSync(sandbox.path('seen.json'), 'utf8'))).toEqual([
    name,
    'fast',
    sandbox.path('and.blif'),
    `-l=${builtInLibraryPath()}`,
    'INV_X2 5 1',
    words[6],
  ]);
});

test.each([
  [{ engine: { command: './flow.sh {netlist}' } }, 'no shell is used'],
  [{ engine: { comand: ['x'] } }, 'did you mean "command"?'],
  [{ engine: { command: ['x', '{netlst}'] } }, 'is {netlst} meant'],
  [{ engine: 'abd' }, 'no engine is named "abd"'],
  [{ version: 2 }, 'newer gatewatch'],
])('the configuration %j is refused', async (config, message) => {
  const sandbox = new Sandbox();
  sandbox.write({ 'gatewatch.config.json': config });
  const project = await openProject({ cwd: sandbox.root });
  const loading = loadSubject(project, await workingRevision(project), {});
  await expect(loading).rejects.toThrow(message);
  await expect(loading).rejects.toThrow('gatewatch.config.json');
});

test("in a repository of gatewatch, that commit's own synth runs, on the packages that are installed", async () => {
  const sandbox = temporaryRepository();
  const { 'gatewatch.config.json': _, ...files } = toyProject(['a']);
  cpSync(packagePath('package-lock.json'), sandbox.path('package-lock.json'));
  sandbox.commit('Start', {
    ...files,
    'package.json': { name: 'gatewatch', bin: { gatewatch: 'out/cli.cjs' }, scripts: { build: 'node build.cjs' } },
    'build.cjs': "require('fs').cpSync('cli.cjs', 'out/cli.cjs')",
    'cli.cjs': `require('commander');
      require('fs').writeFileSync(process.argv[process.argv.indexOf('-o') + 1], ${JSON.stringify(AND_NETLIST)});
      console.log(JSON.stringify({ stagesMs: { planted: 1 } }));`,
  });
  sandbox.env.npm_config_offline = 'true';
  const first = await runRecord(sandbox, '--suite', 'suite.json');
  expect(first).toMatchObject({ engine: 'builtin', results: [{ cost: { stagesMs: { planted: 1 } } }] });

  sandbox.commit('Only words', { 'docs/page.md': 'text' });
  expect((await runRecord(sandbox, '--suite', 'suite.json')).engineHash).toBe(first.engineHash);
  const cache = sandbox.env.GATEWATCH_CACHE as string;
  const [only, ...others] = readdirSync(join(cache, 'checkouts'));
  expect([others, existsSync(join(cache, 'packages'))]).toEqual([[], false]);
  expect(realpathSync(join(cache, 'checkouts', only, 'gatewatch-checkout/node_modules'))).toBe(
    realpathSync(packagePath('node_modules')),
  );
});
