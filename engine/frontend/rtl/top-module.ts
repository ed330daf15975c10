import type { Source } from '../../reading/source.ts';
import { InputError } from '../../support/errors.ts';
import { nearestName } from '../../support/nearest-name.ts';
import { type Sources, withoutComments } from './sources.ts';

const DIRECTIVE = /`(define|undef|ifn?def|elsif)\s+(\w+)|`(else|endif)\b/;
const MODULE =
  /(\(\*\s*top\b[^*]*\*\)\s*)?\b(?:macro)?module\s+(?:automatic\s+)?(?:\\([^\s`]+)|([\w$]+))([\s\S]*?)(?:\bendmodule\b|$)/g;

export function unknownModule(name: string, names: readonly string[], file: string): InputError {
  const hint = names.length > 0 ? `; did you mean ${nearestName(name, names)}?` : '';
  return new InputError(`the design has no module ${name}${hint}`, { file });
}

/**
 * The module that the user named, or else the one that no other mentions. Yosys's own choice would not do: it takes
 * any of several without a word, and first elaborates every module, with parameters that were never meant for use.
 */
export function topModuleOf(sources: Sources, source: Source, wanted: string | undefined): string {
  const modules = [...activeCode(sources).matchAll(MODULE)].map(([, mark, escaped, plain, body]) => ({
    name: escaped ?? plain,
    isMarked: mark !== undefined,
    body,
  }));
  const names = modules.map(({ name }) => name);
  if (wanted !== undefined) {
    if (names.includes(wanted)) return wanted;
    throw unknownModule(wanted, names, source.file);
  }
  const used = new Set(modules.flatMap(({ name, body }) => instanceTypesIn(body).filter((type) => type !== name)));
  let candidates = modules;
  const preferences: ((module: (typeof modules)[number]) => boolean)[] = [
    ({ isMarked }) => isMarked,
    ({ name }) => !used.has(name),
    ({ name }) => !source.options.library?.cells.has(name),
    ({ name }) => name === source.stem,
  ];
  for (const isPreferred of preferences) if (candidates.some(isPreferred)) candidates = candidates.filter(isPreferred);
  const [first, second] = new Set(candidates.map(({ name }) => name));
  if (first === undefined) throw source.error('the file holds no module', 0);
  if (second === undefined) return first;
  throw source.error(`both ${first} and ${second} could be the top module; choose one with --top`, 0);
}

/** The words that stand before `#` or before another name. Keywords are among them, and do no harm. */
function instanceTypesIn(body: string): string[] {
  return [...body.matchAll(/(?:\\(\S+)\s|([\w$]+)\b)(?=\s*[#\\A-Za-z_])/g)].map(
    ([, escaped, plain]) => escaped ?? plain,
  );
}

/** All the code but for the branches of `ifdef that are not taken. Included files come first, for their macros. */
export function activeCode({ all, roots }: Sources): string {
  const [defines, ...files] = roots;
  const texts = [defines, ...all.filter((file) => !roots.includes(file)), ...files].map(({ text }) => text);
  const parts = withoutComments(texts.join('\n')).split(DIRECTIVE);
  const macros = new Set(['SYNTHESIS', 'YOSYS']);
  const open: { isOn: boolean; wasOn: boolean }[] = [];
  let code = parts[0];
  for (let at = 1; at < parts.length; at += 4) {
    const [directive, macro] = [parts[at] ?? parts[at + 2], parts[at + 1]];
    const wasOn = /^(els|endif)/.test(directive) && open.pop()?.wasOn === true;
    if (/^(if|els)/.test(directive)) {
      const isOn = !wasOn && (directive === 'else' || macros.has(macro) !== (directive === 'ifndef'));
      open.push({ isOn, wasOn: wasOn || isOn });
    }
    if (open.some(({ isOn }) => !isOn)) continue;
    if (directive === 'define') macros.add(macro);
    if (directive === 'undef') macros.delete(macro);
    code += parts[at + 3];
  }
  return code;
}
