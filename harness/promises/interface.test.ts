/** The first promise: programs that use the library or the command line keep working. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { loadProgram } from '../../dist/harness/cli/program.js';
import { FLOWS } from '../../engine/flows/flow-table.ts';
import { packagePath } from '../../engine/support/package-path.ts';
import { scratchFolder } from '../../engine/testing/judges.ts';
import { resultsCsv } from '../../reports/csv/results-csv.ts';
import { builtInSuiteNames, suiteSchema } from '../../suites/suite.ts';
import { commandsOf } from '../cli/program.ts';
import { configSchema } from '../project/config.ts';
import { temporaryRepository } from '../testing/repository.ts';
import { AND_NETLIST, BUFFERED_NETLIST, toyProject, WRONG_NETLIST } from '../testing/toy-engine.ts';
import { brokenAmong, expectPromised, jsonFacts, schemaFacts } from './testing/facts.ts';
import { typeFacts } from './testing/type-facts.ts';

test('the library API and its types', () => {
  expectPromised('api', typeFacts(packagePath('dist/engine/index.d.ts')));
});

test('a removal or a change breaks a promise, and an addition does not', () => {
  const factsOf = (text) => {
    const file = join(scratchFolder(), 'index.d.ts');
    writeFileSync(file, text);
    return typeFacts(file);
  };
  const version = (options, rest, result) =>
    factsOf(`export interface Options { ${options} }; export function f(a: Options, ${rest}): { ${result} };`);
  const first = version("goal?: 'a' | 'b'; seed?: number", '', 'x: number; y: number');
  expect(
    brokenAmong(first, version("goal?: 'a' | 'b' | 'c'; seed?: number; z?: 1", 'b?: 1', 'x: number; y: number; z: 1')),
  ).toEqual([]);
  expect(brokenAmong(first, version("goal?: 'a'; z: 1", 'b: 1', 'x: string; y?: number'))).toEqual([
    'Options needs only: nothing',
    'Options.goal?: "b"',
    'Options.seed?: number',
    'f() needs arguments: 1',
    'f() returns.x: number',
    'f() returns.y: number',
  ]);
});

function commandFacts(command): string[] {
  const name = [command.parent?.parent?.name(), command.parent?.name(), command.name()].filter(Boolean).join(' ');
  const needed = [
    ...command.registeredArguments.filter(({ required }) => required).map(() => 'an argument'),
    ...command.options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
  ];
  const inputFacts = (title, { argChoices = [], defaultValue, description }) => {
    const fallback = defaultValue ?? /\(default: ([\w.-]+)[,)]/.exec(description)?.[1];
    return [
      title,
      ...argChoices.map((choice) => `${title} takes ${choice}`),
      ...(fallback === undefined ? [] : [`${title} is by default ${fallback}`]),
    ];
  };
  return [
    `${name} needs only: ${needed.join(', ') || 'nothing'}`,
    ...command.registeredArguments.flatMap((each, at) =>
      ['', ...(each.variadic ? ['...'] : [])].flatMap((more) => inputFacts(`${name} ARGUMENT${at + 1}${more}`, each)),
    ),
    // An argument that need no longer be given may still be.
    ...(command.registeredArguments[0]?.required === false
      ? [`${name} needs only: ${['an argument', ...needed].join(', ')}`]
      : []),
    ...command.options.flatMap((option) =>
      [option.short, option.long]
        .filter(Boolean)
        .flatMap((flag) => inputFacts(`${name} ${flag}${option.required ? ' VALUE' : ''}`, option)),
    ),
  ];
}

test('commands, flags, settings, suites, columns and the keys of the files that users write', async () => {
  const settings = await Promise.all(
    Object.entries(FLOWS).map(async ([flow, load]) =>
      Object.entries((await load()).settings ?? {}).flatMap(([name, { choices = ['a number'] }]) =>
        choices.map((choice) => `flow ${flow} --set ${name} takes ${choice}`),
      ),
    ),
  );
  const inputSchema = (schema) => z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const action = parse(readFileSync(packagePath('.github/actions/gatewatch/action.yml'), 'utf8'));
  expectPromised('command-line', [
    ...commandsOf(await loadProgram()).flatMap(commandFacts),
    ...settings.flat(),
    ...builtInSuiteNames().map((name) => `built-in suite ${name}`),
    ...[...resultsCsv(() => [])][0]
      .trim()
      .split(',')
      .map((title, at) => `CSV column ${at + 1}: ${title}`),
    ...Object.keys(action.inputs).map((name) => `input of the action: ${name}`),
    ...schemaFacts('configuration', inputSchema(configSchema)),
    ...schemaFacts('suite', inputSchema(suiteSchema)),
  ]);
});

test('the JSON of records and verdicts, by their types', () => {
  expectPromised('json-types', [
    ...typeFacts(packagePath('dist/harness/records/run-record.d.ts'), ['RunRecord']),
    ...typeFacts(packagePath('dist/harness/compare/verdict.d.ts'), ['Verdict']),
  ]);
});

test('exit codes and JSON keys, as the commands give them', async () => {
  const sandbox = temporaryRepository();
  sandbox.commit('Start', { ...toyProject(['a']), 'right.v': AND_NETLIST, 'wrong.v': WRONG_NETLIST });
  sandbox.commit('Grow', { 'answer.v': BUFFERED_NETLIST });
  sandbox.git('init', '--quiet', '--bare', '../remote.git');
  const facts: string[] = [];
  for (const line of [
    'synth and.blif -o ../out.v --effort low --max-delay 0.00001 --json',
    'measure right.v --json',
    'measure and.blif',
    'equiv and.blif right.v --json',
    'equiv and.blif wrong.v --json',
    'curve right.v --points 2 --flow greedy-sizing --json',
    'flows opt-p --json',
    'suites --json',
    'gate --base HEAD~1 --json',
    'gate --base nowhere',
    'bisect HEAD~1 --json',
    'backfill HEAD --last 1 --json',
    'export --format bencher',
    'report --json',
    'sync --remote ../remote.git --json',
    'run --no-such-flag',
  ]) {
    const { status, stdout } = await sandbox.gatewatch(...line.split(' '));
    facts.push(`${line} exits with ${status}`, ...jsonFacts(line.split(' ')[0], JSON.parse(stdout || 'null')));
  }
  expectPromised('output', facts);
});
