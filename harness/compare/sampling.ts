/** Takes more samples of the cases in doubt, until the verdict is clear or no case may have more. */
import { range } from '../../engine/support/arrays.ts';
import type { Project } from '../project/project.ts';
import { countOf } from '../records/format.ts';
import type { CaseResult } from '../records/run-record.ts';
import { identitiesOf, type RunOptions } from '../run/jobs.ts';
import { earlierResults } from '../run/reuse.ts';
import { runSubjects } from '../run/run-subjects.ts';
import type { Subject } from '../run/subject.ts';
import { note } from '../system/terminal/notes.ts';
import { casesInDoubt, type Evidence, type Gate } from './judge.ts';
import type { CaseName } from './pair-cases.ts';
import { DEFAULT_MAX_SEEDS } from './rules.ts';
import type { Pair } from './statistics/pairing.ts';

/** Runs these cases on both sides, with these seeds. */
export type Sampler = (cases: readonly CaseName[], seeds: readonly number[]) => Promise<Pair<readonly CaseResult[]>>;

/** Fewer cannot show that an engine has no noise. */
const FIRST_SAMPLES = 4;
/** Each look has a risk of a false alarm, so they are few. */
const GROWTH = 2;

export async function sampleUntilDecided(first: Evidence, gate: Gate, sample: Sampler): Promise<Evidence> {
  let evidence = first;
  for (;;) {
    const { base, head, maxSeeds = 1 } = evidence;
    const takenOf = ({ name, flow }: CaseName): number =>
      head.filter((each) => each.name === name && each.flow === flow).length;
    const inDoubt = casesInDoubt(evidence, gate);
    if (inDoubt.length === 0) return evidence;
    // Those with the fewest samples go first, since their noise is known least.
    const taken = Math.min(...inDoubt.map(takenOf));
    const wanted = Math.min(maxSeeds, Math.max(FIRST_SAMPLES, GROWTH * taken));
    const more = await sample(
      inDoubt.filter((each) => takenOf(each) === taken),
      range(wanted - taken).map((at) => taken + at + 1),
    );
    if (more.head.length === 0) return evidence;
    evidence = { ...evidence, base: [...base, ...more.base], head: [...head, ...more.head] };
  }
}

/** The same for two subjects, each with the definitions on which it was compared. Stored samples are used again. */
export function sampleSubjects(
  project: Project,
  subjects: Pair<Subject>,
  first: Evidence,
  options: RunOptions & Gate,
): Promise<Evidence> {
  const { base, head } = subjects;
  const maxSeeds = base.engine.isSeeded && head.engine.isSeeded ? (options.gate?.maxSeeds ?? DEFAULT_MAX_SEEDS) : 1;
  const findStored = earlierResults(project, base);
  const allSeeds = { seeds: range(maxSeeds).map((at) => at + 1) };
  const spare = base.cases.flatMap((prepared) =>
    identitiesOf(prepared, base, allSeeds).flatMap((identity) => {
      const stored = findStored(identity, prepared);
      return stored?.isCurrent ? stored.result : [];
    }),
  );
  return sampleUntilDecided({ ...first, spare, maxSeeds }, options, async (cases, seeds) => {
    note(`noise leaves ${countOf(cases.length, 'case')} in doubt; going on to ${seeds.at(-1)} seeds`);
    const results = { base: [] as CaseResult[], head: [] as CaseResult[] };
    for (const flow of new Set(cases.map((each) => each.flow))) {
      const names = new Set(cases.filter((each) => each.flow === flow).map(({ name }) => name));
      const parts = [base, head].map((subject) => ({
        ...subject,
        cases: subject.cases.filter(({ name }) => names.has(name)),
        flows: [flow],
        reuse: true,
      }));
      const records = await runSubjects(project, parts, { ...options, seeds, repeats: 1 });
      results.base.push(...records[0].results);
      results.head.push(...records[1].results);
    }
    return results;
  });
}
