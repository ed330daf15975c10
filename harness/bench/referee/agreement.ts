import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openProject } from '../../project/project.ts';
import { isMapped } from '../../records/metrics.ts';
import type { MappedCase } from '../../records/run-record.ts';
import { runSubjects } from '../../run/run-subjects.ts';
import type { SubjectOptions } from '../../run/setup.ts';
import { loadSubject } from '../../run/subject.ts';
import { workingRevision } from '../../system/git/revision.ts';
import { withScratchFolder } from '../../system/processes/scratch.ts';
import { type Judgement, judgeNetlists } from './referee.ts';

export interface Agreement {
  readonly ours: MappedCase;
  readonly theirs: Judgement;
}

/** Runs a combinational suite, and hands every netlist to the referee. A case that does not pass is an error. */
export function runAndJudge(options: SubjectOptions): Promise<Agreement[]> {
  return withScratchFolder(async (folder) => {
    const project = await openProject({ cwd: folder });
    const subject = await loadSubject(project, await workingRevision(project), options);
    const [{ results }] = await runSubjects(project, [subject]);
    const passed = results.map((result) => {
      if (!isMapped(result)) throw new Error(`${result.name}: ${JSON.stringify(result)}`);
      return result;
    });
    const sources = new Map(subject.cases.map(({ name, circuitFile }) => [name, circuitFile]));
    const submissions = passed.map(({ name, netlist: hash }) => {
      const netlist = join(folder, `${hash}.v`);
      writeFileSync(netlist, project.store.netlist(hash) ?? '');
      return { source: sources.get(name) ?? name, netlist };
    });
    return judgeNetlists(submissions, subject.cases[0].conditions).map((theirs, k) => ({ ours: passed[k], theirs }));
  });
}
