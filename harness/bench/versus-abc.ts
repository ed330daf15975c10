import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { EFFORTS } from '../../engine/flows/flow.ts';
import { InputError } from '../../engine/support/errors.ts';
import { geometricMean } from '../../engine/support/statistics.ts';
import type { PreparedCase } from '../../suites/prepare.ts';
import { repeated } from '../cli/options/option-values.ts';
import { ABC_RECIPES } from '../engines/abc-recipes.ts';
import { builtinEngine } from '../engines/builtin.ts';
import { openProject, type Project } from '../project/project.ts';
import { isMapped } from '../records/metrics.ts';
import type { MappedCase } from '../records/run-record.ts';
import { runSubjects } from '../run/run-subjects.ts';
import { loadSubject, type Subject } from '../run/subject.ts';
import { workingRevision } from '../system/git/revision.ts';
import { withScratchFolder } from '../system/processes/scratch.ts';
import { formatTable } from '../system/terminal/table.ts';
import { suiteFromAnywhere } from './common/arguments.ts';
import { CONTESTS, rivalOf, scoreOf } from './versus-abc/contests.ts';

interface Flags {
  readonly suite: string;
  readonly only?: string[];
  readonly contest: string[];
  readonly effort?: string;
  readonly lib?: string;
  readonly driver?: string;
}

interface Result {
  readonly circuit: string;
  readonly contest: string;
  readonly score: number;
  readonly timeRatio: number;
  readonly ours: MappedCase;
}

/** The default flow against the best of ABC's recipes. The harness runs, checks and measures both, one case at a time. */
export async function run(args: string[]): Promise<void> {
  const flags = new Command('versus-abc')
    .option('--suite <name|file>', 'the circuits', 'headline')
    .option('--only <glob>', 'only the cases with a matching name', repeated)
    .addOption(new Option('--contest <names...>').choices(Object.keys(CONTESTS)).default(Object.keys(CONTESTS)))
    .addOption(new Option('--effort <effort>', 'ours, in all contests but quick').choices(EFFORTS))
    .option('--lib <file>', "in place of the suite's library")
    .option('--driver <cell>', 'for that library')
    .parse(args, { from: 'user' })
    .opts<Flags>();
  const results: Result[] = [];
  await withScratchFolder(async (folder) => {
    const project = await openProject({ cwd: folder });
    const suite = suiteFromAnywhere(flags.suite);
    const abc = await loadSubject(project, await workingRevision(project), { suite, only: flags.only, engine: 'abc' });
    for (const prepared of abc.cases) {
      const conditions = flags.lib ? { liberty: [resolve(flags.lib)], driver: flags.driver } : prepared.conditions;
      results.push(
        ...(await play(
          project,
          { ...abc, cases: [{ ...prepared, conditions, goal: undefined, effort: undefined }] },
          flags,
        )),
      );
    }
  });
  const rows = flags.contest.flatMap((contest) => {
    const played = results.filter((result) => result.contest === contest);
    const means = (['score', 'timeRatio'] as const).map((key) =>
      geometricMean(played.map((result) => result[key])).toFixed(3),
    );
    return [...played.map(rowOf), [contest, 'geometric mean', ...means]];
  });
  console.log(
    formatTable(
      ['contest', { title: 'circuit', align: 'left' }, 'score', 'time ratio', 'our s', 'our MB', 'check'],
      rows,
    ),
  );
}

function rowOf({ contest, circuit, score, timeRatio, ours: { cost, check } }: Result): string[] {
  return [
    contest,
    circuit,
    score.toFixed(3),
    timeRatio.toFixed(3),
    (cost.timeMs / 1000).toFixed(2),
    cost.peakMemoryMb?.toFixed(0) ?? '',
    check.strength,
  ];
}

async function play(project: Project, abc: Subject, { contest: names, effort }: Flags): Promise<Result[]> {
  const [prepared] = abc.cases;
  const passedOf = async (subject: Subject): Promise<MappedCase[]> => {
    const [{ results }] = await runSubjects(project, [subject], { jobs: 1, save: false });
    return results.filter(isMapped);
  };
  const recipes = await passedOf({
    ...abc,
    flows: names.some((name) => CONTESTS[name].pickedBy) ? recipesFor(prepared) : ['default'],
  });
  const results: Result[] = [];
  for (const name of names) {
    const contest = CONTESTS[name];
    const rival = rivalOf(contest, recipes);
    if (!rival) throw new InputError(`ABC made no correct netlist of ${prepared.name}`);
    const limit = contest.isBounded ? [`--max-delay=${rival.figures.delayNs}`] : [];
    const engine = await builtinEngine(project, abc.revision, [
      ...(effort ? [`--effort=${effort}`] : []),
      ...contest.flags,
      ...limit,
    ]);
    const [ours] = await passedOf({ ...abc, engine, flows: ['default'] });
    if (!ours) throw new Error(`we made no correct netlist of ${prepared.name} for the contest ${name}`);
    const score = scoreOf(contest, ours.figures, rival.figures);
    results.push({ circuit: prepared.name, contest: name, score, timeRatio: ours.cost.timeMs / rival.timeMs, ours });
  }
  return results;
}

/** The recipes that start from a decision diagram are for tables only. */
function recipesFor({ circuitFile }: PreparedCase): string[] {
  return Object.keys(ABC_RECIPES).filter((recipe) => !recipe.startsWith('bdd') || circuitFile.endsWith('.pla'));
}
