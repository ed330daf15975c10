import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Placement } from '../../engine/design/placement.ts';
import { writeDef } from '../../engine/formats/def/write.ts';
import { parseCircuit } from '../../engine/frontend/circuit.ts';
import { technologyOf } from '../../engine/physical/technology.ts';
import { builtIn } from '../../engine/testing/netlists.ts';
import { resultsCsv } from '../../reports/csv/results-csv.ts';
import { toActionBenchmark } from '../cli/commands/export/formats.ts';
import { readDrawing } from '../records/drawings.ts';
import { faultOf, sharedPaths } from '../records/shared-files.ts';
import { Store } from '../records/store.ts';
import { Sandbox, temporaryRepository } from '../testing/repository.ts';
import { BUFFERED_NETLIST, runRecord, toyProject } from '../testing/toy-engine.ts';

/** One row, with the ports and the gate at its left end and the buffer so many sites along. */
function layoutWithBufferAt(sites) {
  const netlist = parseCircuit(BUFFERED_NETLIST, 'm.v', { library: builtIn.library });
  const technology = technologyOf(builtIn);
  const { widthUm, heightUm } = technology.site;
  const die = { left: 0, bottom: 0, right: 300 * widthUm, top: heightUm };
  const [a, b, y] = [0.5, 1, 1.5].map((y) => ({ x: 0, y }));
  netlist.placement = new Placement({ die, core: die, rowCount: 1, inputs: [a, b], outputs: [y] });
  for (const cell of netlist.cells()) {
    const left = netlist.cellName(cell) === 'h' ? sites * widthUm : 0;
    const right = left + technology.macros.get(netlist.libraryCell(cell).name).widthUm;
    netlist.placement.place(cell, { ...die, left, right });
  }
  return writeDef(netlist, technology);
}

const [OVERLAPPING, TIGHT, LOOSE] = [1, 30, 250].map(layoutWithBufferAt);

/** Its engine hands over `CASE.def`, where there is one. */
function placingProject(cases, suite = {}) {
  const script = `if (fs.existsSync(name + '.def')) fs.copyFileSync(name + '.def', process.argv[5])`;
  const command = [process.execPath, 'engine.cjs', '{case}', '{netlist}', '{flow}', '{layout}'];
  const files = toyProject(cases, script, { command });
  return { ...files, 'answer.v': BUFFERED_NETLIST, 'suite.json': { ...(files['suite.json'] as object), ...suite } };
}

test('a layout that is handed over is checked, routed, measured and drawn, under a key of its own', async () => {
  const sandbox = new Sandbox();
  const project = placingProject(['bare', 'loose', 'overlapping', 'cut']);
  const cut = TIGHT.slice(0, TIGHT.indexOf('END COMPONENTS'));
  sandbox.write({ ...project, 'loose.def': LOOSE, 'overlapping.def': OVERLAPPING, 'cut.def': cut });
  const record = await runRecord(sandbox);
  const [bare, loose, ...refused] = record.results;
  expect(loose.key).toBe(`${bare.key}-r1`);
  expect([bare.figures.wireLengthUm, bare.drawing]).toEqual([undefined, undefined]);
  expect(loose.figures.delayNs).toBeGreaterThan(bare.figures.delayNs);
  expect(loose.figures.powerUw).toBeGreaterThan(bare.figures.powerUw);
  expect(refused.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^the engine's DEF: the placement is not legal: cells . and . overlap$/),
    expect.stringMatching(/^the engine's DEF:\d+: /),
  ]);

  const exported = toActionBenchmark(record).filter(({ name }) => name.endsWith('/wire'));
  expect(exported).toMatchObject([{ name: 'command/toy/loose/default/wire', value: loose.figures.wireLengthUm }]);
  expect([...resultsCsv(() => [record])][1]).toContain(`,${loose.figures.wireLengthUm},`);

  const measured = JSON.parse((await sandbox.gatewatch('measure', 'answer.v', '--def', 'loose.def', '--json')).stdout);
  expect(measured).toMatchObject({ ...loose.figures, wireLengthUm: expect.closeTo(loose.figures.wireLengthUm) });
  const illegal = await sandbox.gatewatch('measure', 'answer.v', '--def', 'overlapping.def');
  expect(illegal).toMatchObject({ status: 2, stderr: expect.stringMatching(/overlapping.def: .* overlap/) });

  const store = new Store(sandbox.path('.gatewatch'));
  expect(readDrawing(store, loose.drawing).path.map(({ cell }) => cell?.name)).toEqual([undefined, 'g', 'h']);
  const path = sharedPaths(store).find((each) => each.includes(loose.drawing));
  expect(faultOf(path, () => readFileSync(store.fileOf(path)))).toBeUndefined();
  expect(faultOf(path, () => readFileSync(store.netlistFile(loose.netlist)))).toMatch('not a drawing');
});

test('a suite that asks for layouts fails a case without one, and refuses an engine that makes none', async () => {
  const sandbox = new Sandbox();
  sandbox.write(placingProject(['bare'], { layout: true }));
  expect((await runRecord(sandbox)).results).toMatchObject([{ message: expect.stringMatching('asks for a layout') }]);
  sandbox.write({ 'gatewatch.config.json': toyProject([])['gatewatch.config.json'] });
  expect(await sandbox.gatewatch('run')).toMatchObject({ status: 2, stderr: expect.stringMatching('needs {layout}') });
});

test('the gate fails on longer wires, and never takes a dropped layout for a gain', async () => {
  const repository = temporaryRepository();
  repository.commit('Place tightly', { ...placingProject(['and']), 'and.def': TIGHT });
  const findings = async (...flags) => {
    const { status, stdout } = await repository.gatewatch('compare', 'HEAD', '--json', ...flags);
    expect(status).toBe(1);
    return JSON.parse(stdout).findings;
  };
  repository.write({ 'and.def': LOOSE });
  expect(await findings('--html', 'page.html')).toContainEqual(
    expect.objectContaining({ case: 'and', metric: 'wire' }),
  );
  expect(readFileSync(repository.path('page.html'), 'utf8').match(/gatewatch-drawing/g)).toHaveLength(2);

  rmSync(repository.path('and.def'));
  expect(await findings()).toMatchObject([
    { kind: 'vanished', message: expect.stringMatching('only the base hands over a layout') },
    { kind: 'nothing-compared' },
  ]);
});
