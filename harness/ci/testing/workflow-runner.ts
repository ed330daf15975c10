import { execFile, execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import picomatch from 'picomatch';
import { parse } from 'yaml';

type Values = Record<string, string>;

interface Step {
  readonly if?: string;
  readonly uses?: string;
  readonly run?: string;
  readonly with?: Values;
  readonly env?: Values;
}

export interface Trigger {
  /** The ref that `actions/checkout` gets. */
  readonly ref: string;
  readonly env?: Values;
  /** Values for expressions, such as `github.token`. */
  readonly context?: Values;
}

export interface JobOutcome {
  readonly name: string;
  readonly failed: boolean;
  readonly log: string;
  readonly summary: string;
}

/**
 * Runs the jobs of a workflow against a local remote. The `run` steps, those of a local action too, are the real
 * ones; GitHub's own actions are stood in for, and any action, condition or expression unknown here is an error.
 */
export class WorkflowRunner {
  /** Artifacts by name. */
  readonly artifacts: string;
  private readonly folder: string;
  private readonly remote: string;
  private readonly env: NodeJS.ProcessEnv;

  constructor(folder: string, remote: string, env: NodeJS.ProcessEnv) {
    this.folder = folder;
    this.artifacts = join(folder, 'artifacts');
    this.remote = remote;
    this.env = env;
  }

  /** One job after another, in the order of the file. */
  async run(file: string, trigger: Trigger): Promise<JobOutcome[]> {
    const workflow = parse(readFileSync(file, 'utf8'));
    const outcomes: JobOutcome[] = [];
    for (const [name, { steps, strategy, if: condition }] of Object.entries<{
      if?: string;
      steps: Step[];
      strategy?: { matrix: { shard: number[] } };
    }>(workflow.jobs)) {
      if (condition?.includes('vars.') && !allowsVariables(condition, trigger.context ?? {})) continue;
      const shards = strategy?.matrix.shard ?? [0];
      for (const shard of shards) {
        const context = {
          ...trigger.context,
          'matrix.shard': String(shard),
          'strategy.job-total': String(shards.length),
        };
        const job = new Job(mkdtempSync(join(this.folder, `${name}-`)), {
          ...this.env,
          ...workflow.env,
          ...trigger.env,
        });
        await job.runSteps(steps, { ...context, 'runner.temp': job.temp }, (uses, inputs) =>
          this.standIn(uses, inputs, job, trigger),
        );
        outcomes.push({
          name,
          failed: job.failed,
          log: job.log,
          summary: readFileSync(job.files.GITHUB_STEP_SUMMARY, 'utf8'),
        });
      }
    }
    return outcomes;
  }

  private standIn(uses: string, inputs: Values, { workspace }: Job, { ref }: Trigger): void {
    const git = (...args: string[]): unknown =>
      execFileSync('git', args, { cwd: workspace, env: this.env, stdio: 'pipe' });
    const copy = (from: string, to: string): void => cpSync(from, to, { recursive: true });
    const action = uses.replace(/^actions\/|@v\d+$/g, '');
    if (action === 'checkout') {
      git('init', '--quiet');
      git('remote', 'add', 'origin', this.remote);
      const extent = inputs['fetch-depth'] === '0' ? '+refs/heads/*:refs/remotes/origin/*' : '--depth=1';
      git('fetch', 'origin', extent, `+${ref}:refs/remotes/checkout`);
      git('checkout', '--detach', 'refs/remotes/checkout');
    } else if (action === 'upload-artifact' || action === 'upload-pages-artifact')
      copy(inputs.path, join(this.artifacts, inputs.name));
    else if (action === 'download-artifact') {
      const isWanted = picomatch(inputs.name ?? inputs.pattern);
      for (const name of readdirSync(this.artifacts).filter((each) => isWanted(each))) {
        copy(
          join(this.artifacts, name),
          inputs.name || inputs['merge-multiple'] === 'true' ? inputs.path : join(inputs.path, name),
        );
      }
    } else if (action === 'setup-node') {
      // It caches by itself where package.json names npm, and then throws if there is no lock file.
      if (inputs['package-manager-cache'] !== 'false') throw new Error('Dependencies lock file is not found');
    } else throw new Error(`no stand-in for ${uses}`);
  }
}

class Job {
  readonly workspace: string;
  readonly temp: string;
  readonly files: Values;
  failed = false;
  log = '';
  private readonly env: NodeJS.ProcessEnv;

  constructor(folder: string, env: NodeJS.ProcessEnv) {
    [this.workspace, this.temp] = [join(folder, 'workspace'), join(folder, 'temp')];
    for (const path of [this.workspace, this.temp]) mkdirSync(path);
    this.files = Object.fromEntries(
      ['GITHUB_PATH', 'GITHUB_ENV', 'GITHUB_OUTPUT', 'GITHUB_STEP_SUMMARY'].map((name) => [name, join(folder, name)]),
    );
    for (const file of Object.values(this.files)) writeFileSync(file, '');
    this.env = { ...env, ...this.files, RUNNER_TEMP: this.temp };
  }

  async runSteps(
    steps: readonly Step[],
    context: Values,
    standIn: (uses: string, inputs: Values) => void,
    env: Values = {},
  ): Promise<void> {
    for (const step of steps) {
      if (!this.isDue(step.if ?? '', context)) continue;
      const action = join(this.workspace, step.uses ?? '');
      if (step.run) await this.shell(filled(step.run, context), { ...env, ...allFilled(step.env, context) });
      else if (!existsSync(action)) standIn(step.uses ?? '', allFilled(step.with, context));
      else {
        const { inputs, runs } = parse(readFileSync(join(action, 'action.yml'), 'utf8'));
        const given = Object.keys(inputs).map((name) => [
          `inputs.${name}`,
          filled(step.with?.[name] ?? inputs[name].default, context),
        ]);
        await this.runSteps(runs.steps, { ...context, ...Object.fromEntries(given) }, standIn, {
          GITHUB_ACTION_PATH: action,
        });
      }
    }
  }

  private isDue(condition: string, context: Values): boolean {
    const terms = condition
      .replace(/^\$\{\{|\}\}$/g, '')
      .split('&&')
      .map((term) => term.trim())
      .filter(Boolean);
    if (this.failed && !terms.includes('!cancelled()')) return false;
    return terms
      .filter((term) => term !== '!cancelled()')
      .every((term) => {
        const [, name, value] = /^(\S+) == '(.*)'$/.exec(term) ?? [];
        return lookUp(name, context) === value;
      });
  }

  private async shell(script: string, stepEnv: Values): Promise<void> {
    const lines = (name: string): string[] => readFileSync(this.files[name], 'utf8').split('\n').filter(Boolean);
    const exported = Object.fromEntries(lines('GITHUB_ENV').map((line) => line.split(/=(.*)/)));
    const env = {
      ...this.env,
      ...exported,
      ...stepEnv,
      PATH: [...lines('GITHUB_PATH'), this.env.PATH].join(delimiter),
    };
    const { stdout, stderr } = await promisify(execFile)('bash', ['-eo', 'pipefail', '-c', script], {
      cwd: this.workspace,
      env,
    }).catch((error) => {
      this.failed = true;
      return error;
    });
    this.log += stdout + stderr;
  }
}

/** Of a job's condition only the repository's variables count here, as alternatives. */
function allowsVariables(condition: string, context: Values): boolean {
  return [...condition.matchAll(/(vars\.\w+) == '(.*?)'/g)].some(([, name, value]) => context[name] === value);
}

function lookUp(name: string, context: Values): string {
  if (!(name in context)) throw new Error(`no value for the expression ${name}`);
  return context[name];
}

function filled(text: unknown, context: Values): string {
  return String(text).replace(/\$\{\{ (.*?) \}\}/g, (_, name) => lookUp(name, context));
}

function allFilled(values: Values | undefined, context: Values): Values {
  return Object.fromEntries(Object.entries(values ?? {}).map(([name, text]) => [name, filled(text, context)]));
}
