import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../../engine/support/package-path.ts';
import { needTools } from '../../../engine/testing/judges.ts';
import { temporaryRepository } from '../../testing/repository.ts';

const SUITE = { cases: [{ name: 'adder', adder: { bits: 6 } }] };

/** The verdicts that every engine must get. `plant` gives the files of a faulty engine. */
async function expectVerdicts(project, plant) {
  const gate = async (base = 'main') => {
    const { status, stdout, stderr } = await project.gatewatch('gate', '--base', base, '--json');
    const findings = stdout ? JSON.parse(stdout).findings.map(({ kind, metric }) => metric ?? kind) : stderr;
    return { status, findings };
  };
  const onBranch = (name, files) => {
    project.git('checkout', '-qb', name, 'main');
    project.commit(name, files);
    return gate();
  };
  expect(await onBranch('harmless', { 'README.md': 'Words' })).toEqual({ status: 0, findings: [] });
  for (const [fault, finding] of Object.entries({ slower: 'delay', hungrier: 'power', wrong: 'wrong' })) {
    expect(await onBranch(fault, plant[fault])).toEqual({ status: 1, findings: expect.arrayContaining([finding]) });
  }
  // A branch that left while the engine was poor is not blamed for lacking what main has gained since.
  project.git('checkout', '-qB', 'main', 'slower');
  project.git('branch', 'behind');
  project.git('revert', '--no-edit', 'HEAD');
  project.git('checkout', '-q', 'behind');
  project.commit('Words', { 'README.md': 'More words' });
  expect(await gate()).toEqual({ status: 0, findings: [] });
  expect(await gate('no-such-branch')).toEqual({ status: 2, findings: expect.stringContaining('names no commit') });
}

test('the gate judges an ABC script', async (context) => {
  needTools(context, 'berkeley-abc');
  const flow = (steps) => ({
    'flow.sh': `#!/bin/sh\nexec berkeley-abc -s -c "read_lib \\"$2\\"; read \\"$1\\"; strash; ${steps}; write_verilog \\"$3\\""\n`,
  });
  const project = temporaryRepository();
  const engine = { command: ['./flow.sh', '{circuit}', '{liberty}', '{netlist}'] };
  project.commit('Start', {
    'gatewatch.config.json': { suite: 'bench/suite.json', engine },
    'bench/suite.json': SUITE,
    ...flow('dch; map; topo'),
  });
  await expectVerdicts(project, {
    slower: flow('amap; topo'),
    hungrier: flow('collapse; strash; map; topo'),
    wrong: flow('zeropo -N 2; dch; map; topo'),
  });
});

const built = (path) => JSON.stringify(pathToFileURL(packagePath('dist', path)).href);

/** A gatewatch whose `synth` is the built one, but then spoils its netlist in the given way. */
function spoiling(edit) {
  const source = `await import(${built('harness/cli.js')});
const { readCircuit } = await import(${built('engine/frontend/circuit.js')});
const { writeVerilog } = await import(${built('engine/formats/verilog/write.js')});
const { loadConditions } = await import(${built('engine/frontend/load-conditions.js')});
const file = process.argv[process.argv.indexOf('-o') + 1];
const { library } = loadConditions();
const netlist = readCircuit(file, { library });
const named = (name) => ({ kind: 'library', cell: library.cells.get(name) });
${edit};
(await import('node:fs')).writeFileSync(file, writeVerilog(netlist));`;
  return { 'cli.mjs': source };
}

const addToOutputs = (cell) =>
  spoiling(`netlist.outputs.forEach((net, bit) => netlist.setOutput(bit, netlist.addGate(named('${cell}'), [net])))`);
const HUNGRIER = spoiling(
  "for (const cell of netlist.cells()) netlist.rebind(cell, named(netlist.libraryCell(cell).name.replace(/X\\d/, 'X4')))",
);

/** A repository of gatewatch itself, whose build has nothing left to do. */
function ownRepository() {
  const project = temporaryRepository();
  project.commit('Start', {
    'package.json': { name: 'gatewatch', bin: { gatewatch: 'cli.mjs' }, scripts: { build: 'exit 0' } },
    'gatewatch.config.json': { flows: ['baseline'] },
    'suites/manifests/quick.json': SUITE,
    'cli.mjs': `await import(${built('harness/cli.js')});`,
  });
  return project;
}

test('the gate judges the built-in engine of each commit', async () => {
  await expectVerdicts(ownRepository(), {
    slower: addToOutputs('BUF_X1'),
    hungrier: HUNGRIER,
    wrong: addToOutputs('INV_X1'),
  });
});

test('in its own repository, the gate sees a built-in suite lose a case', async () => {
  const project = ownRepository();
  project.commit('Swap', { 'suites/manifests/quick.json': { cases: [{ name: 'easy', parity: { bits: 2 } }] } });
  const { status, stdout } = await project.gatewatch('gate', '--base', 'HEAD~1');
  expect(status).toBe(1);
  expect(stdout).toMatch(/adder \(baseline\) has vanished.*was edited: suites\/manifests\/quick.json/s);
});

test('bisect finds a regression of the built-in engine among 16 commits', async () => {
  const project = ownRepository();
  const commits = Array.from({ length: 16 }, (_, at) =>
    project.commit(`Change ${at}`, { 'engine/note.js': `// ${at}`, ...(at === 10 && HUNGRIER) }),
  );
  const { status, stdout } = await project.gatewatch('bisect', 'HEAD~16', '--metric', 'power', '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ commits: [{ hash: commits[10] }], measured: 6, ratios: { before: 1 } });
});
