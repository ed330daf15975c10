import { createScanner, getNodeValue, type ParseError, parseTree } from 'jsonc-parser';
import type { z } from 'zod';
import { quoted } from '../engine/reading/source.ts';
import { decodeText, isInCodePage, lineAt, readBytes } from '../engine/reading/text.ts';
import { InputError } from '../engine/support/errors.ts';
import { LIMITS } from '../engine/support/limits.ts';
import { type Fault, repeatedKeyFault, schemaFault, syntaxFault } from './json-faults.ts';

/** A command may load one suite several times. */
const warnedOf = new Set<string>();

/** Reads JSON as people write it, with comments and trailing commas. Use `z.strictObject` to catch misspelt keys. */
export function readJsonFile<Schema extends z.ZodType>(file: string, schema: Schema): z.output<Schema> {
  const bytes = readBytes(file);
  const text = decodeText(bytes, file);
  if (isInCodePage(bytes)) warnOfGuess(text, file);
  return parseJson(text, file, schema);
}

/** The same for text that is not in a file, such as a git blob; `file` names it in messages. */
export function parseJson<Schema extends z.ZodType>(source: string, file: string, schema: Schema): z.output<Schema> {
  const text = withPlainBlanks(source.replace(/^\uFEFF/, ''));
  const refusal = ({ message, offset }: Fault): InputError =>
    new InputError(message, { file, line: lineAt(text, offset) });
  const excess = sizeFault(text);
  if (excess) throw refusal(excess);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (!root || errors.length > 0) throw refusal(syntaxFault(text, errors[0]));
  const repeat = repeatedKeyFault(root);
  if (repeat) throw refusal(repeat);
  const parsed = schema.safeParse(getNodeValue(root));
  if (!parsed.success) throw refusal(schemaFault(root, schema, parsed.error.issues));
  return parsed.data;
}

/** Everything but white space and comments. */
function* tokensOf(text: string): Generator<{ token: string; offset: number }> {
  const scanner = createScanner(text, true);
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const offset = scanner.getTokenOffset();
    yield { token: text.slice(offset, scanner.getPosition()), offset };
  }
}

/** Text copied from a web page is indented with no-break spaces. Those inside strings are meant. */
function withPlainBlanks(text: string): string {
  if (!text.includes('\u00a0')) return text;
  let [plain, end] = ['', 0];
  for (const { token, offset } of tokensOf(text)) {
    if (token[0] === '"' || !token.includes('\u00a0')) continue;
    plain += text.slice(end, offset) + token.replaceAll('\u00a0', ' ');
    end = offset + token.length;
  }
  return plain + text.slice(end);
}

/** The parser recurses, and makes an object of each token. */
function sizeFault(text: string): Fault | undefined {
  const open: string[] = [];
  let count = 0;
  for (const { token, offset } of tokensOf(text)) {
    if (token === '[' || token === '{') open.push(token === '[' ? ']' : '}');
    else if (token === open.at(-1)) open.pop();
    if (open.length > LIMITS.shallowNesting) {
      return { offset, message: `the file is nested over the limit of ${LIMITS.shallowNesting} levels` };
    }
    if (++count > LIMITS.jsonTokens) {
      return { offset, message: `the file is over the limit of ${LIMITS.jsonTokens} keys, values and signs` };
    }
  }
  return undefined;
}

/** In a comment the guess does no harm, but a name or a path may come out wrong. */
function warnOfGuess(text: string, file: string): void {
  if (warnedOf.has(file)) return;
  for (const { token, offset } of tokensOf(text)) {
    if (token[0] !== '"' || !/\P{ASCII}/u.test(token)) continue;
    const guess = `the file is not in UTF-8, so ${quoted(token.slice(1, -1))} is a guess, from Windows-1252`;
    console.error(`gatewatch: ${file}:${lineAt(text, offset)}: ${guess}; save it as UTF-8`);
    warnedOf.add(file);
    return;
  }
}
