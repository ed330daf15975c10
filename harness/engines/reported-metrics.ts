import { existsSync } from 'node:fs';
import { decimalOf } from '../../engine/reading/scanner.ts';
import { readText } from '../../engine/reading/text.ts';
import { messageOf } from '../../engine/support/errors.ts';
import { nearestName } from '../../engine/support/nearest-name.ts';
import { CaseFailure } from '../system/processes/limits.ts';

/** What C++ and Python print for a value that JSON cannot hold. Strings are matched only to be passed over. */
const NOT_FINITE = /"(?:[^"\\]|\\.)*"|(-?\b(?:inf(?:inity)?|nan)\b)/gi;

/**
 * The declared metrics from an engine's JSON file, by name. It may be OpenROAD's as it is: other keys may hold
 * anything, the last of a repeated key counts, a number may be in quotes, and nested keys are joined by `__`.
 */
export function readReportedMetrics(
  file: string,
  declared: Readonly<Record<string, { readonly key: string }>>,
): Record<string, number> {
  const values = flattened(parsed(file));
  return Object.fromEntries(
    Object.entries(declared).map(([name, { key }]) => {
      const what = key === name ? `"${key}"` : `"${key}" (the metric ${name})`;
      if (!values.has(key)) {
        const hint = values.size > 0 ? `; its nearest key is "${nearestName(key, values.keys())}"` : '';
        throw new CaseFailure('error', `the engine's metrics file lacks ${what}${hint}`);
      }
      const given = values.get(key);
      const value = typeof given === 'string' ? decimalOf(given.trim()) : given;
      if (typeof value === 'number' && Number.isFinite(value)) return [name, value];
      const shown = typeof given === 'number' ? String(given) : JSON.stringify(given).slice(0, 60);
      throw new CaseFailure('error', `in the engine's metrics file ${what} is ${shown}, which is not a finite number`);
    }),
  );
}

function parsed(file: string): object {
  if (!existsSync(file)) throw new CaseFailure('error', 'the engine wrote no metrics file, which {metrics} names');
  let value: unknown;
  try {
    value = JSON.parse(readText(file).replace(NOT_FINITE, (all, word) => (word ? `"${word}"` : all)));
  } catch (error) {
    throw new CaseFailure('error', `the engine's metrics file is not JSON: ${messageOf(error)}`);
  }
  if (isObject(value)) return value;
  throw new CaseFailure('error', 'the engine\'s metrics file must hold one JSON object, such as {"luts": 12}');
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function flattened(root: object): Map<string, unknown> {
  const values = new Map<string, unknown>(Object.entries(root));
  for (const [key, value] of values) {
    if (!isObject(value)) continue;
    for (const [inner, held] of Object.entries(value)) values.set(`${key}__${inner}`, held);
  }
  return values;
}
