import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../engine/support/errors.ts';

/** The names that were given, each of which must be known; all that are known if none was. */
export function chosenAmong(what: string, given: readonly string[], known: readonly string[]): readonly string[] {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`there is no ${what} "${unknown}"; choose from ${known.join(', ')}`);
  return given.length > 0 ? given : known;
}

/** A suite's name, or its file by a path that holds in a scratch folder too. */
export function suiteFromAnywhere(suite: string): string {
  return existsSync(suite) ? resolve(suite) : suite;
}
