import { statSync } from 'node:fs';
import picomatch from 'picomatch';
import { sourcedBy } from '../engine/constraints/sdc/sourced-files.ts';
import type { ConditionSpec } from '../engine/frontend/load-conditions.ts';
import { builtInLibraryPath } from '../engine/library/built-in/path.ts';
import { readText } from '../engine/reading/text.ts';
import { InputError } from '../engine/support/errors.ts';
import { nearestName } from '../engine/support/nearest-name.ts';
import type { Reset } from '../engine/verify/verdict.ts';
import { contentHash, sha256 } from './content-hash.ts';
import { type DataOptions, findData, obtain } from './data.ts';
import { dataFilesOf } from './data-sources.ts';
import { type GeneratorSpec, generatedFile } from './generators/generate.ts';
import { dataNamesOf, generatorOf, goldenFileOf, type Suite, type SuiteCase } from './suite.ts';
import { expandedSources, hashWithVerilog, type VerilogOptions } from './verilog-case.ts';

/** All that is needed to run and check one case: plain data, with absolute paths. */
export interface PreparedCase {
  readonly name: string;
  readonly circuitFile: string;
  /** Of the content of the circuit's files, and of `tieUndriven` and `verilog`. */
  readonly circuitHash: string;
  readonly tieUndriven?: boolean;
  readonly verilog?: VerilogOptions;
  /** What made `circuitFile`, if it is generated. */
  readonly generator?: GeneratorSpec;
  /** It need not exist. */
  readonly goldenFile: string;
  /** Without `liberty` the library is the built-in one. */
  readonly conditions: ConditionSpec;
  /** Of the content of the Liberty files, in any order. */
  readonly libraryHash: string;
  /** The environment variables that the SDC file names. In measuring it sees no others. */
  readonly sdcEnvironment?: Readonly<Record<string, string>>;
  /** Switching activity, in place of random vectors. */
  readonly saif?: string;
  /** The instance of the design in that file, and the stretch of time that counts. */
  readonly saifScope?: string;
  readonly saifWindow?: string;
  /** Of the content of the LEF, SDC and SAIF files, and of `sdcEnvironment`; absent without any. */
  readonly extrasHash?: string;
  /** Of the SDC alone, with the files that it sources and its variables; and of the SAIF or VCD file alone. */
  readonly constraintsHash?: string;
  readonly workloadHash?: string;
  readonly maxDelayNs?: number;
  /** In place of those that the check would find. */
  readonly reset?: Reset;
  /** By the name of a figure or of a metric. The engine is not told of it. */
  readonly budget?: Readonly<Record<string, number>>;
  /** The netlist must come with a layout. */
  readonly layout?: boolean;
  readonly goal?: Suite['goal'];
  readonly effort?: Suite['effort'];
}

export interface PrepareOptions extends DataOptions {
  /** Globs over case names. Without any, every case is chosen. */
  readonly only?: readonly string[];
}

/** A name that looks like a glob also matches itself. */
export function matchesOnly(only: readonly string[] = []): (caseName: string) => boolean {
  if (only.length === 0) return () => true;
  const matchers = only.filter(Boolean).map((glob) => picomatch(glob, { dot: true, bash: true }));
  return (caseName) => only.includes(caseName) || matchers.some((isMatch) => isMatch(caseName));
}

/** A glob that matches no case is an error. */
export function selectCases(suite: Suite, only: readonly string[] = []): SuiteCase[] {
  const names = suite.cases.map(({ name }) => name);
  const idle = only.find((glob) => !names.some(matchesOnly([glob])));
  if (idle !== undefined) {
    const hint = `the nearest is ${nearestName(idle, names)}`;
    throw new InputError(`no case of the suite ${suite.name} matches "${idle}"; ${hint}`);
  }
  const isChosen = matchesOnly(only);
  return suite.cases.filter(({ name }) => isChosen(name));
}

/** Generates, finds or fetches what the chosen cases need. They stay in the suite's order. */
export async function prepareCases(suite: Suite, options: PrepareOptions = {}): Promise<PreparedCase[]> {
  const cases = selectCases(suite, options.only);
  const dataNames = dataNamesOf(suite, cases);
  const dataPaths = await findData(dataNames, options);
  const pathOfData = (name: string): string => dataPaths[dataNames.indexOf(name)];
  const fromGit = cases.flatMap(({ git }) => git ?? []);
  const gitPaths = await obtain(dataFilesOf(fromGit), options);
  const hashOf = (file: string): string => {
    if (statSync(file, { throwIfNoEntry: false })?.isFile()) return contentHash(file);
    throw new InputError(`there is no file ${file} (paths are relative to the suite file)`, { file: suite.file });
  };

  const { liberty: ownLiberty = [], lef: ownLef = [], data: libraryData = [], ...boundary } = suite.library;
  const isLef = (name: string): boolean => /\.t?lef$/.test(name);
  const liberty = [...ownLiberty, ...libraryData.filter((name) => !isLef(name)).map(pathOfData)];
  const lef = [...libraryData.filter(isLef).map(pathOfData), ...ownLef];
  const conditions = { ...(liberty.length > 0 && { liberty }), ...(lef.length > 0 && { lef }), ...boundary };
  const lefHashes = lef.map(hashOf);
  const libraryHash = sha256((liberty.length > 0 ? liberty : [builtInLibraryPath()]).map(hashOf).sort().join());

  return cases.map((entry) => {
    const { name, data, tieUndriven, maxDelayNs = suite.maxDelayNs, sdc, saif } = entry;
    const { path: file, options: verilog } = entry.file
      ? expandedSources(entry.file, entry.verilog)
      : { path: undefined, options: entry.verilog };
    const generator = generatorOf(entry);
    const circuitFile =
      file ??
      (entry.git && gitPaths[fromGit.indexOf(entry.git)]) ??
      (generator ? generatedFile(generator) : pathOfData(data as string));
    const sourceHash = hashWithVerilog(hashOf(circuitFile), circuitFile, verilog);
    const fileHashes = [
      lefHashes.join(),
      sdc && [hashOf(sdc), ...sourcedBy(sdc).map(hashOf)].join(),
      saif && hashOf(saif),
    ];
    const sdcEnvironment = sdc === undefined ? undefined : variablesNamedIn([sdc, ...sourcedBy(sdc)]);
    const extras = [...fileHashes, sdcEnvironment];
    return {
      name,
      circuitFile,
      circuitHash: tieUndriven ? sha256(`${sourceHash} tied`) : sourceHash,
      tieUndriven,
      verilog,
      generator,
      goldenFile: goldenFileOf(suite, name),
      conditions: sdc ? { ...conditions, sdc } : conditions,
      libraryHash,
      sdcEnvironment,
      saif,
      saifScope: entry.saifScope,
      saifWindow: entry.saifWindow,
      extrasHash: extras.some(Boolean) ? sha256(JSON.stringify(extras)) : undefined,
      constraintsHash: sdc && sha256(JSON.stringify([fileHashes[1], sdcEnvironment])),
      workloadHash: fileHashes[2],
      maxDelayNs,
      reset: entry.reset,
      budget: entry.budget as PreparedCase['budget'],
      layout: suite.layout || undefined,
      goal: suite.goal,
      effort: suite.effort,
    };
  });
}

function variablesNamedIn(files: readonly string[]): Record<string, string> {
  const names = Array.from(
    files
      .map(readText)
      .join('\n')
      .matchAll(/\benv\((\w+)\)/g),
    ([, name]) => name,
  );
  return Object.fromEntries(
    names.flatMap((name) => (process.env[name] === undefined ? [] : [[name, process.env[name]]])),
  );
}
