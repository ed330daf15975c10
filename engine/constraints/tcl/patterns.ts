import { RE2JS } from 're2js';
import { quoted } from '../../reading/source.ts';
import { messageOf } from '../../support/errors.ts';
import { LimitError, TCL_LIMITS, TclError } from './errors.ts';
import type { Interpreter } from './interpreter.ts';

/**
 * Tcl's `string match`. Without `hasClasses`, as in SDC's patterns, only `*` and `?` are special.
 * It goes back only to the last star, so no pattern takes more than the product of the two lengths.
 */
export function matchesGlob(tcl: Interpreter, pattern: string, text: string, hasClasses = true): boolean {
  let [at, star, retry] = [0, -1, 0];
  for (let position = 0; position < text.length; ) {
    tcl.spendOn(1);
    if (pattern[at] === '*') {
      [star, retry] = [++at, position];
      continue;
    }
    const next = afterMatch(pattern, at, text[position], hasClasses);
    if (pattern[at] === '[' && hasClasses) tcl.spendOn(pattern.length);
    if (next > 0) [at, position] = [next, position + 1];
    else if (star < 0) return false;
    else [at, position] = [star, ++retry];
  }
  while (pattern[at] === '*') at++;
  return at === pattern.length;
}

/** Where the pattern goes on if its item at `at` matches the character; else 0. */
function afterMatch(pattern: string, at: number, character: string, hasClasses: boolean): number {
  const sign = pattern[at];
  if (sign === '?') return at + 1;
  if (sign === '\\' && hasClasses) return pattern[at + 1] === character ? at + 2 : 0;
  if (sign !== '[' || !hasClasses) return sign === character ? at + 1 : 0;
  const close = pattern.indexOf(']', at);
  for (let item = at + 1; item < close; item++) {
    const isRange = pattern[item + 1] === '-' && item + 2 < close;
    const [low, high] = [pattern[item], pattern[isRange ? item + 2 : item]].sort();
    if (character >= low && character <= high) return close + 1;
    if (isRange) item += 2;
  }
  return 0;
}

/** A regular expression that runs in linear time, and so has no back-references and no look-ahead. */
export class Regex {
  private readonly tcl: Interpreter;
  private readonly compiled: RE2JS;

  constructor(tcl: Interpreter, pattern: string, ignoresCase = false) {
    if (pattern.length > TCL_LIMITS.patternCharacters) {
      throw new LimitError(`a regular expression is over the limit of ${TCL_LIMITS.patternCharacters} characters`);
    }
    this.tcl = tcl;
    try {
      this.compiled = RE2JS.compile(pattern, RE2JS.DOTALL | (ignoresCase ? RE2JS.CASE_INSENSITIVE : 0));
    } catch (error) {
      tcl.spend(100 + pattern.length);
      throw new TclError(
        `${quoted(pattern)} is no regular expression that is supported: ${messageOf(error).slice(0, 80)}`,
      );
    }
    tcl.spend(20 + 2 * this.compiled.programSize());
  }

  matchesWhole(text: string): boolean {
    return this.matcherOf(text).matches();
  }

  /** Each match, with the texts of the whole and of its groups. */
  *matches(text: string): Generator<{ start: number; end: number; groups: string[] }> {
    const matcher = this.matcherOf(text);
    while (matcher.find()) {
      const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, group) => matcher.group(group) ?? '');
      yield { start: matcher.start(), end: matcher.end(), groups };
      if (matcher.end() === text.length) return;
      this.spendOn(text.length - matcher.end());
    }
  }

  private matcherOf(text: string): ReturnType<RE2JS['matcher']> {
    this.spendOn(text.length);
    return this.compiled.matcher(text);
  }

  private spendOn(characters: number): void {
    this.tcl.spend(1 + (characters * this.compiled.programSize()) / 64);
  }
}
