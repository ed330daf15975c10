/** Guesses a repository's design from the text of its RTL, for `init` to write a first suite. */
import { join } from 'node:path';
import { readText } from '../../engine/reading/text.ts';
import type { Reset } from '../../engine/verify/verdict.ts';

export interface FoundDesign {
  readonly top: string;
  /** Packages first, and the top module's file last. */
  readonly files: readonly string[];
  readonly clock?: string;
  readonly reset?: Reset;
}

const TESTBENCH = /(^|[/_])(tb|tests?|testbench|sim|bench|dv|formal)([/_.]|$)/i;
const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
const UNIT = /\b(module|package|interface)\s+(?:automatic\s+)?(\w+)([\s\S]*?)\bend\1\b/g;

/** The top is the module that uses the most others. `paths` count from `root`. */
export function findDesign(root: string, paths: readonly string[]): FoundDesign | undefined {
  const units = new Map<string, { kind: string; file: string; body: string }>();
  for (const file of paths.filter((path) => /\.s?v$/.test(path) && !TESTBENCH.test(path))) {
    for (const [, kind, name, body] of readText(join(root, file)).replace(COMMENT, '').matchAll(UNIT)) {
      if (!units.has(name) && !TESTBENCH.test(name)) units.set(name, { kind, file, body });
    }
  }
  const uses = new Map(
    Array.from(units, ([name, { body }]) => [name, [...new Set(body.match(/\w+/g))].filter((word) => units.has(word))]),
  );
  const below = (top: string): string[] => {
    const found = new Set([top]);
    for (const name of found) for (const used of uses.get(name) ?? []) found.add(used);
    return [...found];
  };
  const modules = [...units].filter(([, { kind, body }]) => kind === 'module' && /\boutput\b/.test(body));
  const [parts] = modules.map(([name]) => below(name)).sort((a, b) => b.length - a.length);
  if (!parts) return undefined;
  const used = parts.toReversed().flatMap((name) => units.get(name) ?? []);
  const { file: main, body } = used[used.length - 1];
  const others = [...used.filter(({ kind }) => kind === 'package'), ...used]
    .map(({ file }) => file)
    .filter((file) => file !== main);
  const inputs = Array.from(
    body.matchAll(/\binput\b((?:(?!\b(?:input|output|inout)\b)[^;)])*)/g),
    ([, list]) => list.match(/\w+/g) ?? [],
  ).flat();
  const clock = inputs.find((name) => /(^|_)(clk|clock)(_i|_in)?$/i.test(name));
  const port = inputs.find((name) => /(^|_)[an]?(rst|reset)_?[nb]?(_?i|_in)?$/i.test(name));
  // A name tells the level only where it marks it as low; else the check finds it from the logic.
  const isLow = port !== undefined && /(^|_)nr|(rst|reset)_?[nb]/i.test(port);
  return { top: parts[0], files: [...new Set(others), main], clock, ...(isLow && { reset: { port, active: 0 } }) };
}
