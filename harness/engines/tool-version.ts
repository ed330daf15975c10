import { InputError, messageOf } from '../../engine/support/errors.ts';
import { type Program, runToSuccess } from '../system/processes/run-program.ts';

const LIMITS = { timeoutSeconds: 120, memoryMb: Number.POSITIVE_INFINITY };

/** What a tool prints of its version. Without the tool no case could run, so a failure ends the whole job. */
export async function toolVersion(program: Program): Promise<string> {
  try {
    const { stdout, stderr } = await runToSuccess(program, LIMITS);
    return stdout + stderr;
  } catch (error) {
    throw new InputError(messageOf(error));
  }
}
