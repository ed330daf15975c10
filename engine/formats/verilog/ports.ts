import type { Port } from '../../design/ports.ts';
import { readAnnotation } from './attributes.ts';
import { type DeclaredType, DIRECTIONS, readDeclared, readType } from './declarations.ts';
import type { Direction, Reference, Scope } from './scope.ts';

/** An entry of a module's port list. Design Compiler writes `.d({\d[1] , \d[0] })` for a bus that it took apart. */
export interface HeaderPort {
  readonly name: string;
  readonly parts?: readonly Reference[];
}

/** Reads the list after a module's name, in either style. */
export function readHeader(scope: Scope): HeaderPort[] {
  const { lexer } = scope;
  const header: HeaderPort[] = [];
  if (!lexer.accept('(')) return header;
  let type: DeclaredType | undefined;
  while (!lexer.is(')')) {
    const annotation = readAnnotation(lexer);
    if (DIRECTIONS.has(lexer.token)) type = readType(lexer, annotation);
    if (type) header.push({ name: readDeclared(scope, type) });
    else header.push(lexer.accept('.') ? readNamedPort(scope) : readPortExpression(scope, header.length));
    if (!lexer.accept(',')) break;
  }
  lexer.expect(')');
  return header;
}

/** A concatenation has no name, so it is called after its place; a slice is called after its bus. */
function readPortExpression(scope: Scope, place: number): HeaderPort {
  const isJoined = scope.lexer.is('{');
  const parts = scope.readReferences();
  return { name: isJoined ? `port${place}` : parts[0].name, parts: isJoined || parts[0].selection ? parts : undefined };
}

function readNamedPort(scope: Scope): HeaderPort {
  const name = scope.lexer.name();
  scope.lexer.expect('(');
  const parts = scope.readReferences();
  scope.lexer.expect(')');
  return { name, parts };
}

/** Gives the draft its ports, in the header's order, once every direction is known. */
export function addPorts(scope: Scope, header: readonly HeaderPort[]): void {
  const { draft, signals } = scope;
  const { source } = draft;
  const names = new Set<string>();
  const unlisted = new Set<string>();
  for (const [name, { direction }] of signals) if (direction) unlisted.add(name);
  source.line = draft.line;
  for (const { name, parts = [{ name }] } of header) {
    if (names.has(name)) throw source.error(`port ${name} is listed twice`);
    names.add(name);
    for (const part of parts) unlisted.delete(part.name);
    const direction = directionOf(scope, name, parts);
    const nets = scope.netsOfAll(parts);
    draft.addPort(name, direction, rangeOf(scope, parts, nets.length), nets);
  }
  for (const name of unlisted) throw source.error(`${signals.get(name)?.direction} ${name} is not in the port list`);
  const isJoined = header.some(({ parts }) => parts) && new Set(draft.inputs).size < draft.inputs.length;
  if (isJoined) throw source.error('one input stands in the port list twice');
}

function directionOf({ signals, draft }: Scope, port: string, parts: readonly Reference[]): Direction {
  const [direction, ...others] = parts.map(({ name }) => signals.get(name)?.direction);
  if (!direction) throw draft.source.error(`port ${port} is not declared as an input or output`);
  if (others.some((other) => other !== direction)) throw draft.source.error(`port ${port} mixes directions`);
  return direction;
}

function rangeOf({ signals }: Scope, parts: readonly Reference[], width: number): Port['range'] {
  if (parts.length === 1 && !parts[0].selection) return signals.get(parts[0].name)?.range;
  return width > 1 ? { left: width - 1, right: 0 } : undefined;
}
