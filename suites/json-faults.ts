import { findNodeAtLocation, type Node, type ParseError, printParseErrorCode } from 'jsonc-parser';
import { z } from 'zod';
import { decimalOf } from '../engine/reading/scanner.ts';
import { quoted } from '../engine/reading/source.ts';
import { nearestName } from '../engine/support/nearest-name.ts';

type Path = (string | number)[];
type Issue = z.core.$ZodIssue;
type JsonSchema = z.core.JSONSchema.JSONSchema;

/** A complaint about the text at `offset`. */
export interface Fault {
  readonly offset: number;
  readonly message: string;
}

const HINTS: readonly (readonly [found: RegExp, hint: string])[] = [
  [/^['‘’“”„]/, 'use straight double quotes'],
  [/^#/, 'a comment starts with //'],
  [/^(True|False|None)$/, 'write true, false or null'],
];

export function syntaxFault(text: string, { error, offset, length }: ParseError): Fault {
  const cause = printParseErrorCode(error)
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase();
  const found = text.slice(offset, offset + Math.min(length, 40));
  const hint = /escape|unicode/.test(cause)
    ? 'write paths with / or \\\\'
    : HINTS.find(([sign]) => sign.test(found))?.[1];
  const place = found || 'the end of the file, which may be cut off';
  return { offset, message: `not valid JSON: ${cause} at ${place}${hint ? ` (${hint})` : ''}` };
}

export function repeatedKeyFault(root: Node): Fault | undefined {
  const pending = [root];
  for (const { type, children = [] } of pending) {
    const seen = new Set<string>();
    for (const child of children) {
      pending.push(child);
      const key = type === 'object' ? child.children?.[0] : undefined;
      if (!key) continue;
      if (seen.has(key.value)) return { offset: key.offset, message: `the key ${quoted(key.value)} is given twice` };
      seen.add(key.value);
    }
  }
  return undefined;
}

export function schemaFault(root: Node, schema: z.ZodType, issues: readonly Issue[]): Fault {
  // A misspelt key also shows as a missing one, and the spelling is the cause.
  const misspelt = unknownKeyAmong(issues, []);
  if (misspelt) {
    const { path, key } = misspelt;
    return {
      offset: findNodeAtLocation(root, [...path, key])?.parent?.offset ?? 0,
      message: `unknown key ${quoted(key)}${path.length > 0 ? ` in ${describePath(path)}` : ''}${advice(schema, path, key)}`,
    };
  }
  const [issue] = issues;
  const path = issue.path as Path;
  const node = findNodeAtLocation(root, path);
  if (!node) {
    const offset = findNodeAtLocation(root, path.slice(0, -1))?.offset ?? 0;
    return { offset, message: `${describePath(path)} is missing` };
  }
  const cause = issue.message.replace(/^Invalid \w+: /, '').replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase());
  const wantsNumber =
    issue.code === 'invalid_value'
      ? typeof issue.values[0] === 'number'
      : issue.code === 'invalid_type' && issue.expected === 'number';
  const isQuotedNumber = wantsNumber && node.type === 'string' && decimalOf(node.value) !== undefined;
  const message = isQuotedNumber ? `${cause} (a number takes no quotes)` : cause;
  return { offset: node.offset, message: path.length > 0 ? `${describePath(path)}: ${message}` : message };
}

/** Looks into each choice of a union too. */
function unknownKeyAmong(issues: readonly Issue[], base: Path): { path: Path; key: string } | undefined {
  for (const issue of issues) {
    const path = [...base, ...(issue.path as Path)];
    if (issue.code === 'unrecognized_keys') return { path, key: issue.keys[0] };
    const inner = issue.code === 'invalid_union' ? unknownKeyAmong(issue.errors.flat(), path) : undefined;
    if (inner) return inner;
  }
  return undefined;
}

/** The key is spelt wrongly, or else stands one level too high. */
function advice(schema: z.ZodType, path: Path, key: string): string {
  const layout = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const known = keysAt(layout, path);
  const homes = known.filter((inner) => keysAt(layout, [...path, inner]).includes(key));
  if (homes.length === 1) return `; it belongs in "${homes[0]}"`;
  return known.length > 0 ? `; did you mean "${nearestName(key, known)}"?` : '';
}

function describePath(path: Path): string {
  return path.map((step, at) => (typeof step === 'number' ? `[${step}]` : at > 0 ? `.${step}` : step)).join('');
}

function keysAt(layout: JsonSchema, path: Path): string[] {
  const choices = (parts: unknown[]): JsonSchema[] =>
    parts
      .filter((part): part is JsonSchema => typeof part === 'object')
      .flatMap((part) => [part, ...choices(part.anyOf ?? part.oneOf ?? [])]);
  let found = choices([layout]);
  for (const step of path) {
    found = choices(found.map((part) => part.properties?.[step] ?? part.items ?? part.additionalProperties));
  }
  return found.flatMap((part) => Object.keys(part.properties ?? {}));
}
