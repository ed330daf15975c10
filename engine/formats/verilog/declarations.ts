import type { Port } from '../../design/ports.ts';
import type { Annotation } from './attributes.ts';
import { readExpression } from './expression.ts';
import { type Lexer, NOT_STRUCTURAL } from './lexer.ts';
import type { Direction, Scope } from './scope.ts';

export const DIRECTIONS = new Set(['input', 'output', 'inout']);
const NET_TYPES = new Set(['wire', 'uwire', 'reg', 'logic', 'tri', 'supply0', 'supply1']);

/** What the names of one declaration share. */
export interface DeclaredType {
  readonly direction: Direction | undefined;
  readonly netType: string;
  readonly isSigned: boolean;
  readonly range: Port['range'];
  readonly annotation: Annotation;
}

export function beginsDeclaration({ token }: Lexer): boolean {
  return DIRECTIONS.has(token) || NET_TYPES.has(token);
}

export function readDeclaration(scope: Scope, annotation: Annotation): void {
  const type = readType(scope.lexer, annotation);
  do readDeclared(scope, type);
  while (scope.lexer.accept(','));
  scope.lexer.expect(';');
}

export function readType(lexer: Lexer, annotation: Annotation): DeclaredType {
  const direction = DIRECTIONS.has(lexer.token) ? (lexer.next() as Direction) : undefined;
  const netType = NET_TYPES.has(lexer.token) ? lexer.next() : 'wire';
  if (lexer.is('vectored') || lexer.is('scalared')) lexer.next();
  const isSigned = lexer.accept('signed');
  let range: Port['range'];
  if (lexer.accept('[')) {
    const left = lexer.integer();
    lexer.expect(':');
    range = { left, right: lexer.integer() };
    lexer.expect(']');
  }
  lexer.skipDelay();
  return { direction, netType, isSigned, range, annotation };
}

export function readDeclared(scope: Scope, { direction, netType, isSigned, range, annotation }: DeclaredType): string {
  const { init, kept } = annotation;
  const { lexer, draft } = scope;
  const name = lexer.name();
  if (lexer.is('[')) throw lexer.error(`the array ${name} ${NOT_STRUCTURAL}`);
  const signal = scope.declare(name, range);
  if (direction && direction !== (signal.direction ?? direction)) {
    throw draft.source.error(`${name} is declared as both ${signal.direction} and ${direction}`);
  }
  signal.direction ??= direction;
  signal.isSigned ||= isSigned;
  if (kept) for (const net of scope.netsOf(signal)) draft.netAttributes.assign(net, kept);
  if (init) {
    const nets = scope.netsOf(signal);
    scope.setInitialValues(
      nets,
      nets.map((_, bit) => scope.netOfDigit(init.digits.at(-1 - bit) ?? 'x')),
    );
  }
  if (netType.startsWith('supply') && !signal.direction) {
    for (const net of scope.netsOf(signal)) draft.join(net, draft.constant(netType === 'supply1'));
  }
  if (lexer.accept('=')) {
    const values = readExpression(scope, signal.width);
    if (netType === 'reg' || netType === 'logic') scope.setInitialValues(scope.netsOf(signal), values);
    else for (const [bit, value] of values.entries()) draft.join(signal.firstNet + bit, value);
  }
  return name;
}
