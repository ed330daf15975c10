import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../../../engine/support/errors.ts';
import { nearestName } from '../../../engine/support/nearest-name.ts';
import { findData, localCopy } from '../../../suites/data.ts';
import { dataFile, dataFiles } from '../../../suites/data-sources.ts';
import { builtInSuiteNames, dataNamesOf, generatorOf, loadSuite, type Suite } from '../../../suites/suite.ts';
import { jsonText } from '../../system/terminal/json.ts';
import { note } from '../../system/terminal/notes.ts';
import { formatTable } from '../../system/terminal/table.ts';

const left = (title: string): { title: string; align: 'left' } => ({ title, align: 'left' });

function listSuites(json: boolean): void {
  const suites = builtInSuiteNames().map((name) => {
    const suite = loadSuite(name);
    const filesToFetch = dataNamesOf(suite).filter((file) => !localCopy(dataFile(file))).length;
    return { name, cases: suite.cases.length, filesToFetch, description: suite.description ?? '' };
  });
  const columns = ['suite', 'cases', 'files to fetch', left('description')];
  console.log(json ? jsonText(suites) : formatTable(columns, suites.map(Object.values)));
}

function listCases({ cases }: Suite, json: boolean): void {
  const rows = cases.map((entry) => [entry.name, entry.file ?? entry.data ?? JSON.stringify(generatorOf(entry))]);
  console.log(json ? jsonText(cases) : formatTable(['case', left('circuit')], rows));
}

/** `list` is the default, so a mistyped command arrives as its argument. */
function suiteOrTypo(word: string): Suite {
  const commands = ['list', 'fetch'];
  const near = nearestName(word, [...builtInSuiteNames(), ...commands]) ?? '';
  if (/[./\\]/.test(word) || existsSync(word) || !commands.includes(near)) return loadSuite(word);
  throw new InputError(`"${word}" is neither a suite nor a command; did you mean ${near}?`);
}

/** A suite stands for all the files that it needs, and a collection for all that it holds. */
function filesNamedBy(name: string): string[] {
  const isSuite = builtInSuiteNames().includes(name);
  const files = isSuite ? [] : dataFiles().filter((file) => file.name === name || file.name.startsWith(`${name}/`));
  return files.length > 0 ? files.map((file) => file.name) : dataNamesOf(loadSuite(name));
}

async function fetchAll(names: readonly string[], { paths }: { paths?: boolean }): Promise<void> {
  const wanted = [...new Set((names.length > 0 ? names : builtInSuiteNames()).flatMap(filesNamedBy))];
  const found = await findData(wanted, { onNote: note });
  for (const { repository, credit } of new Set(wanted.map((name) => dataFile(name).source))) {
    console.error(`${repository}: ${credit}`);
  }
  console.log(paths ? found.join('\n') : `${found.length} third-party files are at hand, and their hashes are right`);
}

const LIST_EXAMPLES = `
  gatewatch suites
  gatewatch suites list mcnc`;
const FETCH_EXAMPLES = `
  gatewatch suites fetch mcnc
  gatewatch suites fetch iscas85 --paths`;

export function register(program: Command): void {
  const suites = program
    .command('suites')
    .description('list the benchmark suites and fetch their files')
    .addHelpText('after', `\nExamples:${LIST_EXAMPLES}${FETCH_EXAMPLES}`);
  suites
    .command('list', { isDefault: true })
    .description('list the built-in suites, or the cases of one suite')
    .argument('[suite]', 'a built-in suite or a suite file')
    .option('--json', 'print JSON')
    .addHelpText('after', `\nExamples:${LIST_EXAMPLES}`)
    .action((suite: string | undefined, { json = false }) =>
      suite ? listCases(suiteOrTypo(suite), json) : listSuites(json),
    );
  suites
    .command('fetch')
    .description('download third-party files at their pinned commits, and check their hashes')
    .argument('[name...]', 'suites, collections such as iscas85, or files; all built-in suites if left out')
    .option('--paths', 'print where each file is')
    .addHelpText('after', `\nExamples:${FETCH_EXAMPLES}`)
    .action(fetchAll);
}
