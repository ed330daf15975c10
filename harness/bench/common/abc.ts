import { execFileSync } from 'node:child_process';
import { basename, dirname } from 'node:path';
import { InputError } from '../../../engine/support/errors.ts';

export interface AigFigures {
  readonly ands: number;
  readonly depth: number;
  readonly cpuSeconds: number;
}

/** Reads a circuit into ABC and runs a script. The time is ABC's own count, which leaves out its start-up. */
export function runAbc(circuitFile: string, script: string): AigFigures {
  const commands = `time -c; read "${basename(circuitFile)}"; strash; ${script}; time; print_stats`;
  const text = abcOutput(commands, dirname(circuitFile));
  const size = /and =\s*(\d+)\s+lev =\s*(\d+)/.exec(text);
  const time = /elapse: ([\d.]+) seconds/.exec(text);
  if (!size || !time) throw new InputError(`ABC gave no figures: ${text.trim()}`, { file: circuitFile });
  return { ands: Number(size[1]), depth: Number(size[2]), cpuSeconds: Number(time[1]) };
}

export function abcOutput(commands: string, cwd: string): string {
  try {
    return execFileSync(process.env.GATEWATCH_ABC || 'berkeley-abc', ['-s', '-c', commands], { cwd, encoding: 'utf8' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new InputError('this benchmark needs berkeley-abc on the PATH, or its path in GATEWATCH_ABC');
  }
}
