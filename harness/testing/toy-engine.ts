import type { CaseResult, RunRecord } from '../records/run-record.ts';
import type { Sandbox } from './repository.ts';

const AND_CIRCUIT = '.model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n';

export function netlistOf(body: string): string {
  return `module m(a, b, y);\ninput a, b;\noutput y;\n${body}\nendmodule\n`;
}

export const AND_NETLIST = netlistOf('AND2_X1 g(.A(a), .B(b), .Y(y));');
/** Right, but larger, and it uses more power. */
export const BUFFERED_NETLIST = netlistOf('wire n;\nAND2_X1 g(.A(a), .B(b), .Y(n));\nBUF_X4 h(.A(n), .Y(y));');
export const WRONG_NETLIST = netlistOf('OR2_X1 g(.A(a), .B(b), .Y(y));');

/**
 * The files of a project whose cases are all one AND gate, and whose engine copies `answer.v`. Before that it runs
 * `script`, which sees `fs`, `name`, `netlist` and `flow`.
 */
export function toyProject(cases: readonly string[], script = '', engine: object = {}): Record<string, unknown> {
  const command = [process.execPath, 'engine.cjs', '{case}', '{netlist}', '{flow}'];
  return {
    'gatewatch.config.json': { suite: 'suite.json', engine: { command, ...engine } },
    'suite.json': { name: 'toy', cases: cases.map((name) => ({ name, file: 'and.blif' })) },
    'and.blif': AND_CIRCUIT,
    'answer.v': AND_NETLIST,
    'engine.cjs': `const fs = require('fs');
      const [name, netlist, flow] = process.argv.slice(2);
      ${script};
      fs.copyFileSync('answer.v', netlist);`,
  };
}

export async function runRecord(sandbox: Sandbox, ...args: string[]): Promise<RunRecord> {
  const { stdout, stderr } = await sandbox.gatewatch('run', '--json', ...args);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** All of a run's results but their cost, which alone may differ between runs. */
export function repeatablePart({ results }: RunRecord): unknown[] {
  return results
    .map((result: CaseResult) => ({ ...result, cost: undefined }))
    .sort((a, b) => `${a.name} ${a.flow}`.localeCompare(`${b.name} ${b.flow}`));
}
