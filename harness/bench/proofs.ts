import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Model } from '../../engine/design/model.ts';
import type { Effort } from '../../engine/flows/flow.ts';
import { synthesize } from '../../engine/flows/synthesize.ts';
import { readCircuit } from '../../engine/frontend/circuit.ts';
import { loadConditions } from '../../engine/frontend/load-conditions.ts';
import { networkOf } from '../../engine/logic/lower.ts';
import { modelOf } from '../../engine/logic/network.ts';
import { resyn } from '../../engine/logic/scripts.ts';
import { Random } from '../../engine/support/random.ts';
import { checkEquivalence } from '../../engine/verify/equivalence.ts';
import { findData } from '../../suites/data.ts';
import { generatedFile } from '../../suites/generators/generate.ts';
import { prepareCases } from '../../suites/prepare.ts';
import { loadSuite } from '../../suites/suite.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { EXIT_AGAINST } from '../system/terminal/exit-codes.ts';
import { formatTable } from '../system/terminal/table.ts';
import { runAbc } from './common/abc.ts';
import { withCpuSeconds } from './common/cpu-time.ts';

/**
 * The verdicts of `equiv` on a planted fault, on ABC's version of a multiplier, and on a flow's netlists of a suite.
 * `proofs [--suite NAME] [--flow NAME] [--effort low|normal|high] [CASE…]`
 */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { suite: { type: 'string', default: 'mcnc' }, flow: { type: 'string' }, effort: { type: 'string' } },
  });
  const rows: string[][] = [];
  const check = (name: string, reference: Model, candidate: Model, expected = 'proved'): void => {
    const [{ status }, cpuSeconds] = withCpuSeconds(() => checkEquivalence(reference, candidate));
    rows.push([name, expected, status, cpuSeconds.toFixed(2)]);
    console.error(`${name}: ${status}`);
  };

  const multiplier = readCircuit(generatedFile({ multiplier: { bits: 20 } }));
  check('20 × 20 multiplier, wrong on one vector in 2^40', multiplier, withOneWrongVector(multiplier), 'mismatch');
  const [c6288] = await findData(['mcnc/C6288.blif']);
  check("C6288 against ABC's dc2", readCircuit(c6288), await afterDc2(c6288));
  for (const { name, circuitFile, conditions } of await prepareCases(loadSuite(values.suite), { only: positionals })) {
    const options = { flow: values.flow, effort: values.effort as Effort | undefined };
    const { netlist } = await synthesize(readCircuit(circuitFile), loadConditions(conditions), options);
    check(name, readCircuit(circuitFile), netlist);
  }

  console.log(formatTable(['comparison', 'expected', 'verdict', 'CPU s'], rows));
  const reached = rows.filter(([, expected, status]) => status === expected).length;
  console.log(`${reached} of ${rows.length} verdicts are as expected.`);
  if (reached < rows.length) process.exitCode = EXIT_AGAINST;
}

/** Restructured afterwards, so that the fault does not stand apart from the rest. */
function withOneWrongVector(model: Model): Model {
  const network = networkOf(model);
  const { aig } = network;
  const random = new Random(1);
  const isTheVector = aig.andAll(aig.inputLiterals().map((input) => input ^ random.below(2)));
  const middle = aig.outputs.length >> 1;
  aig.outputs[middle] = aig.xor(aig.outputs[middle], isTheVector);
  return modelOf({ ...network, aig: resyn(aig) });
}

function afterDc2(circuitFile: string): Promise<Model> {
  return withScratchFolder(async (folder) => {
    const result = join(folder, 'dc2.blif');
    runAbc(circuitFile, `dc2; write_blif "${result}"`);
    return readCircuit(result);
  });
}
