import { InputError, messageOf } from '../../../engine/support/errors.ts';
import { runProgram, runToSuccess } from '../../system/processes/run-program.ts';

/** Submits a job array and returns its number. `args` end with the script and its own arguments. */
export async function submit(args: readonly string[]): Promise<string> {
  const { stdout } = await runToSuccess({ command: ['sbatch', '--parsable', ...args] }).catch((error) => {
    throw new InputError(`Slurm did not take the job: ${messageOf(error)}`);
  });
  const [, job, cluster] = /^(\d+)(?:;(.+))?$/m.exec(stdout) ?? [];
  if (!job) throw new InputError(`sbatch named no job, but printed: ${stdout.trim()}`);
  return cluster ? `${job};${cluster}` : job;
}

function clusterOf(job: string): [id: string, flags: string[]] {
  const [id, cluster] = job.split(';');
  return [id, cluster ? [`--clusters=${cluster}`] : []];
}

export function cancelCommand(job: string): string[] {
  const [id, flags] = clusterOf(job);
  return ['scancel', ...flags, id];
}

/** Why the job's tasks wait, or an empty text for each that runs. It throws if Slurm does not answer. */
export async function tasksInQueue(job: string): Promise<string[]> {
  const [id, flags] = clusterOf(job);
  const command = ['squeue', ...flags, '--noheader', `--jobs=${id}`, '--format=task:%r'];
  // These would hide tasks from us, which then would look finished.
  const env = Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => name.startsWith('SQUEUE_'))
      .map((name) => [name, undefined]),
  );
  const { exitCode, stdout, stderr } = await runProgram({ command, env });
  // Slurm forgets a job some minutes after its end.
  if (exitCode !== 0 && !stderr.includes('Invalid job id')) throw new InputError(`squeue: ${stderr.trim()}`);
  return Array.from(stdout.matchAll(/^task:(?:None|(.*))$/gm), (match) => match[1] ?? '');
}
