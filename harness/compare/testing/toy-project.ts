import { temporaryRepository } from '../../testing/repository.ts';

/** A NAND and then a chain of buffers, so that every figure grows with the length that `lengths.json` sets. */
const ENGINE = `
const fs = require('node:fs');
const [name, netlist, seed] = process.argv.slice(2);
const lengths = JSON.parse(fs.readFileSync('lengths.json', 'utf8'));
const wanted = lengths[name] ?? lengths.all;
if (process.env.TOY_LOG) fs.appendFileSync(process.env.TOY_LOG, name + '\\n');
if (wanted === 'crash') throw new Error('planted crash');
const length = wanted === 'wrong' ? 1 : (wanted[seed - 1] ?? wanted);
const lines = ['module m (a, b, y);', 'input a, b;', 'output y;'];
lines.push((wanted === 'wrong' ? 'NOR2_X1' : 'NAND2_X1') + ' g (.A(a), .B(b), .Y(n0));');
for (let k = 1; k <= length; k++) lines.push('BUF_X1 b' + k + ' (.A(n' + (k - 1) + '), .Y(n' + k + '));');
fs.writeFileSync(netlist, [...lines, 'assign y = n' + length + ';', 'endmodule', ''].join('\\n'));
`;

export const NAND = '.model m\n.inputs a b\n.outputs y\n.names a b y\n11 0\n.end\n';

export const CONFIG = {
  suite: 'bench/suite.json',
  engine: { command: [process.execPath, 'engine.cjs', '{case}', '{netlist}'] },
};

export const SEEDED = { ...CONFIG, engine: { command: [...CONFIG.engine.command, '{seed}'] } };

export function suiteOf(names: string[], rest = {}) {
  return { 'bench/suite.json': { name: 'toy', cases: names.map((name) => ({ name, file: 'nand.blif' })), ...rest } };
}

/** By case name, or `all`: a length, one for each seed, `wrong` or `crash`. */
export function lengths(given: Record<string, unknown> = {}) {
  return { 'lengths.json': { all: 100, ...given } };
}

/** A repository with one commit on `main`, whose engine costs next to nothing. */
export function toyProject(files: Record<string, unknown> = {}) {
  const project = temporaryRepository();
  const first = project.commit('Start', {
    'gatewatch.config.json': CONFIG,
    'engine.cjs': ENGINE,
    'bench/nand.blif': NAND,
    ...suiteOf(['one', 'two']),
    ...lengths(),
    ...files,
  });
  const branch = (name = 'feature', from = 'main') => project.git('checkout', '--quiet', '-B', name, from);
  const json = async (...args: string[]) => {
    const { status, stdout, stderr } = await project.gatewatch(...args, '--json', '--jobs', '1');
    return { status, stderr, ...(stdout && JSON.parse(stdout)) };
  };
  return Object.assign(project, {
    first,
    branch,
    json,
    gate: (...args: string[]) => json('gate', '--base', 'main', ...args),
  });
}
