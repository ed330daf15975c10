// Installs this tree as a user would, from `npm pack` and from a git URL, and uses each install in an empty folder.
import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import spawn from 'cross-spawn';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];
const NOT_SHIPPED = /\.test\.|(^|\/)(testing|fixtures|harness\/bench|promises|browser)\/|(?<!\.d)\.ts$/;

const CONSUMER = `
import { checkEquivalence, type Figures, loadConditions, measure, readCircuit, synthesize } from 'gatewatch';
import { runSuite } from 'gatewatch/harness';
const { results } = await runSuite({ only: ['adder8'] });
// @ts-expect-error So are these.
results[0].nme;
const conditions = loadConditions({ loadFf: 2 });
const circuit = readCircuit('xor.pla');
const netlist = await synthesize(circuit, conditions, { goal: 'area' });
const figures: Figures = measure(netlist, conditions);
// @ts-expect-error The types are real, and not \`any\`.
figures.delayMs;
console.log(checkEquivalence(circuit, netlist).status, figures.cells);
`;
const CONSUMER_CONFIG = { compilerOptions: { strict: true, module: 'nodenext', target: 'es2022', types: [] } };

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'gatewatch-installs-')));
// Nothing of the `npm run` that may have started this, and no data or cache of this machine's gatewatch.
const plain = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local)|GATEWATCH_|GIT_DIR$)/.test(name),
);
const env = { ...Object.fromEntries(plain), GATEWATCH_CACHE: join(scratch, 'cache'), GIT_CEILING_DIRECTORIES: scratch };

function run(command, cwd, changes = {}) {
  const options = { cwd, env: { ...env, ...changes }, encoding: 'utf8' };
  const { status, stdout, stderr, error } = spawn.sync(command[0], command.slice(1), options);
  assert.equal(status, 0, `${command.join(' ')} failed in ${cwd}:\n${error ?? ''}${stdout}${stderr}`);
  return stdout;
}

function newFolder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

function step(title, work) {
  const startMs = performance.now();
  const result = work();
  console.log(`${title}: ${Math.round((performance.now() - startMs) / 1000)} s`);
  return result;
}

/** A repository of the tracked files as they are now, committed or not. */
function copyOfTree() {
  const folder = newFolder('source');
  const files = run(['git', 'ls-files', '-z'], ROOT).split('\0');
  for (const file of files.filter((each) => each && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, file), join(folder, file));
  const identity = ['-c', 'user.name=gatewatch', '-c', 'user.email=gatewatch@invalid', '-c', 'commit.gpgSign=false'];
  run(['git', 'init', '--quiet'], folder);
  run(['git', 'add', '--all'], folder);
  run(['git', ...identity, 'commit', '--quiet', '--no-verify', '--message=Copy'], folder);
  return folder;
}

/** The second run has no git, nor anything else, on its PATH. */
function runAndReport(name, bin, packageFolder, firstArgs = []) {
  const folder = newFolder(`empty ${name}`);
  const bare = [process.execPath, join(packageFolder, 'dist/harness/cli.js')];
  const ways = [
    { start: ['gatewatch'], PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter), args: firstArgs },
    { start: bare, PATH: '', args: ['--only', 'adder8'] },
  ];
  for (const [at, { start, PATH, args }] of ways.entries()) {
    const { commit, results } = JSON.parse(run([...start, 'run', '--json', ...args], folder, { PATH }));
    assert.ok(commit === null && results.length > 0 && results.every(({ status }) => status === 'passed'));
    const site = JSON.parse(run([...start, 'report', '--out', 'site', '--json'], folder, { PATH }));
    assert.ok(site.runs === at + 1 && existsSync(join(folder, 'site', 'index.html')));
  }
  const files = readdirSync(packageFolder, { recursive: true }).map((path) => path.replaceAll('\\', '/'));
  assert.deepEqual(
    files.filter((path) => !path.startsWith('node_modules') && NOT_SHIPPED.test(path)),
    [],
  );
}

function checkTarball() {
  const [prefix, packed] = [newFolder('global'), newFolder('packed')];
  step('npm pack', () => run(['npm', 'pack', '--pack-destination', packed], ROOT));
  const install = ['npm', 'install', ...QUIET, '--global', '--prefix', prefix, join(packed, readdirSync(packed)[0])];
  step('install the tarball globally', () => run(install, scratch));
  const [bin, modules] = process.platform === 'win32' ? ['', 'node_modules'] : ['bin', 'lib/node_modules'];
  step('run and report', () => runAndReport('tarball', join(prefix, bin), join(prefix, modules, 'gatewatch')));
  step('init, which packs the installed package', () => {
    const folder = newFolder('new repository');
    run([join(prefix, bin, 'gatewatch'), 'init'], folder);
    assert.ok(existsSync(join(folder, '.github/actions/gatewatch/gatewatch.tgz')));
  });
}

function checkGitUrl() {
  const [source, project] = [copyOfTree(), newFolder('project')];
  writeFileSync(join(project, 'package.json'), '{ "type": "module", "private": true }');
  const install = ['npm', 'install', ...QUIET, '--omit=optional', `git+${pathToFileURL(source)}`];
  step('install the git URL in a project, without optional packages', () => run(install, project));
  rmSync(source, { recursive: true });
  const [bin, installed] = ['.bin', 'gatewatch'].map((name) => join(project, 'node_modules', name));
  step('run and report', () => runAndReport('git', bin, installed, ['--only', 'adder8']));
  step('compile and run a TypeScript program', () => {
    writeFileSync(join(project, 'xor.pla'), '.i 2\n.o 1\n10 1\n01 1\n');
    writeFileSync(join(project, 'main.ts'), CONSUMER);
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify(CONSUMER_CONFIG));
    run([join(ROOT, 'node_modules/.bin/tsc')], project);
    assert.match(run([process.execPath, 'main.js'], project), /^proved [1-9]/);
  });
}

try {
  checkTarball();
  checkGitUrl();
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}
