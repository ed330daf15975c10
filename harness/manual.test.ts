import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { FLOWS } from '../engine/flows/flow-table.ts';
import { packagePath } from '../engine/support/package-path.ts';

const read = (path) => readFileSync(packagePath(path), 'utf8');
const below = (folder) =>
  readdirSync(packagePath(folder), { recursive: true }).map((path) => `${folder}/${path.replaceAll('\\', '/')}`);
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1] ?? match[0]);

const PAGES = ['README.md', ...below('docs').filter((path) => path.endsWith('.md'))];
const BLOCK = /^```[\s\S]*?^```|(?<=\n\n)(?: {4}.*\n)+/gm;
const FLAG = /(?<![\w=-])--[a-z][a-z-]*/g;

const proseOf = (page) => read(page).replace(BLOCK, '');
const spansOf = (page) => matches(proseOf(page), /`([^`]+)`/g).map((span) => span.replace(/\s+/g, ' '));

/** Each shell command in the page's blocks and spans, without comments, and with continued lines joined. */
function codeOf(page) {
  const lines = matches(read(page), BLOCK).flatMap((block) => block.replace(/\\\n|\n +(?=\[?--)/g, ' ').split('\n'));
  return [...lines, ...spansOf(page)]
    .flatMap((line) => line.replace(/ #.*/, '').split(/&&|;| \| /))
    .map((text) => text.trim());
}

/** `page: fault` for each fault that `faultsOf` finds in a page. */
const inAllPages = (faultsOf) => PAGES.flatMap((page) => faultsOf(page).map((fault) => `${page}: ${fault}`));

const program = new Command('gatewatch');
for (const path of below('harness/cli/commands').filter((file) => /^harness\/cli\/commands\/[a-z-]+\.ts$/.test(file))) {
  (await import(packagePath(path))).register(program);
}
const flagsOf = (command) => ['--help', ...command.options.map(({ long }) => long)];
const subcommand = (command, name) => command.commands.find((known) => known.name() === name);

/** As GitHub makes them. */
function anchorsOf(page) {
  const seen = new Map();
  return matches(proseOf(page), /^#+ (.*)/gm).map((heading) => {
    const anchor = heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-');
    const earlier = seen.get(anchor) ?? 0;
    seen.set(anchor, earlier + 1);
    return earlier > 0 ? `${anchor}-${earlier}` : anchor;
  });
}

function linksOf(page) {
  const targets = matches(proseOf(page).replace(/`[^`]+`/g, ''), /\]\(([^)]+)\)/g);
  return targets
    .filter((target) => !target.startsWith('https:'))
    .map((target) => {
      const [path, anchor] = target.split('#');
      return { target, anchor, file: path ? posix.join(posix.dirname(page), path) : page };
    });
}

test('links lead to files and headings that exist', () => {
  const resolves = ({ file, anchor }) => existsSync(packagePath(file)) && (!anchor || anchorsOf(file).includes(anchor));
  expect(PAGES.flatMap(linksOf).length).toBeGreaterThan(PAGES.length);
  expect(inAllPages((page) => linksOf(page).flatMap((link) => (resolves(link) ? [] : link.target)))).toEqual([]);
});

test('the README links to every page, or to the page that lists it', () => {
  const linked = ['README.md', ...['README.md', 'docs/results.md'].flatMap(linksOf).map(({ file }) => file)];
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
});

test('the source files and folders that are named exist', () => {
  const isSource = (span) => /^(engine|harness|golden|suites|reports)\/[\w./-]*$/.test(span);
  expect(
    inAllPages((page) => spansOf(page).filter((span) => isSource(span) && !existsSync(packagePath(span)))),
  ).toEqual([]);
});

test('each command that is shown exists with its flags, and each that exists is shown', () => {
  const shown = new Set();
  const faultsIn = (text) => {
    const [, name, second] = /^(?:\w+=\S+ )*(?:npx )?gatewatch ([a-z]+)(?: (\S+))?/.exec(text) ?? [];
    if (!name || name === 'help') return [];
    const top = subcommand(program, name);
    if (!top) return [text];
    shown.add(name);
    const known = flagsOf(subcommand(top, second) ?? top);
    return matches(text, FLAG).flatMap((flag) => (known.includes(flag) ? [] : `${name} ${flag}`));
  };
  expect(inAllPages((page) => codeOf(page).flatMap(faultsIn))).toEqual([]);
  expect(program.commands.map((command) => command.name()).filter((name) => !shown.has(name))).toEqual([]);
});

test('a flag that is named by itself belongs to a command or a benchmark, and every flag is named', () => {
  const commands = program.commands.flatMap((command) => [command, ...command.commands]);
  const benchmarks = below('harness/bench').filter((path) => path.endsWith('.ts'));
  const known = [...commands.flatMap(flagsOf), ...benchmarks.flatMap((path) => matches(read(path), FLAG))];
  const alone = (page) => spansOf(page).flatMap((span) => (span.startsWith('--') ? matches(span, FLAG) : []));
  expect(inAllPages((page) => alone(page).filter((flag) => !known.includes(flag)))).toEqual([]);
  const named = PAGES.flatMap((page) => matches(read(page), /(?<![\w=-])--?[A-Za-z][a-z-]*/g));
  const unnamed = commands
    .flatMap(({ options }) => options)
    .filter(({ long, short }) => !named.includes(long) && !named.includes(short));
  expect(unnamed.map(({ long }) => long)).toEqual([]);
});

test('the flows and settings that `synth` is shown with exist', async () => {
  const flows = new Map();
  for (const [name, load] of Object.entries(FLOWS)) flows.set(name, await load());
  const faultsIn = (text) => {
    const [name = 'default'] = matches(text, /--flow ([a-z][\w-]*)/g);
    if (!flows.has(name)) return [name];
    return matches(text, /--set ([a-z][\w-]*)=/g).filter((setting) => !flows.get(name).settings?.[setting]);
  };
  const synthLines = (page) => codeOf(page).filter((text) => text.startsWith('gatewatch synth'));
  expect(inAllPages((page) => synthLines(page).flatMap(faultsIn))).toEqual([]);
});

test('the scripts and benchmarks that are shown exist, and every benchmark is shown', () => {
  const { scripts } = JSON.parse(read('package.json'));
  const benchmarks = below('harness/bench').flatMap((path) => matches(path, /^harness\/bench\/([a-z-]+)\.ts$/g));
  const shown = (page) => matches(read(page), /npm run bench -- ([a-z][a-z-]*)/g);
  expect(inAllPages((page) => matches(read(page), /npm run ([a-z][\w:-]*)/g).filter((name) => !scripts[name]))).toEqual(
    [],
  );
  expect(inAllPages((page) => shown(page).filter((name) => !benchmarks.includes(name)))).toEqual([]);
  expect(benchmarks.filter((name) => !PAGES.flatMap(shown).includes(name))).toEqual([]);
});
