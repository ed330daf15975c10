import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { packagePath } from '../../../engine/support/package-path.ts';

/** Set by `npm run promise`. */
export const IS_RENEWING = process.env.MODE === 'promise';

/** The promised facts that no longer hold. */
export function brokenAmong(promised: readonly string[], facts: readonly string[]): string[] {
  const holding = new Set(facts);
  return promised.filter((fact) => !holding.has(fact));
}

/** Every line of `promised/NAME.txt` must be among the facts. Renewing adds the new ones, and never drops a line. */
export function expectPromised(name: string, facts: readonly string[]): void {
  const file = packagePath('harness/promises/promised', `${name}.txt`);
  const promised = existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
  if (IS_RENEWING) writeFileSync(file, `${[...new Set([...promised, ...facts])].sort().join('\n')}\n`);
  else expect(promised).not.toEqual([]);
  expect(brokenAmong(promised, facts), `users rely on these lines of ${file}`).toEqual([]);
}

/** The path and type of every value. Keys that are data, such as the names of stages, count as one. */
export function jsonFacts(path: string, value: unknown): string[] {
  if (value === null) return [];
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => jsonFacts(`${path}[]`, item))];
  if (typeof value !== 'object') return [`${path}: ${typeof value}`];
  const isData = /\.(stagesMs|sizes)$/.test(path);
  return Object.entries(value).flatMap(([key, inner]) => jsonFacts(`${path}.${isData ? '*' : key}`, inner));
}

/** What a file of that JSON schema may hold, and what it must. */
export function schemaFacts(path: string, schema): string[] {
  const { anyOf, oneOf, properties, required = [], items, additionalProperties: rest, type } = schema;
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap((choice) => schemaFacts(path, choice));
  if (items) return schemaFacts(`${path}[]`, items);
  if (typeof rest === 'object' && !properties) return schemaFacts(`${path}.*`, rest);
  if (!properties) return (schema.enum ?? [schema.const ?? type ?? 'anything']).map((choice) => `${path}: ${choice}`);
  return [
    `${path} needs only: ${required.toSorted().join(', ') || 'nothing'}`,
    ...Object.entries(properties).flatMap(([key, inner]) => schemaFacts(`${path}.${key}`, inner)),
  ];
}
