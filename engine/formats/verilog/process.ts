import type { Trigger } from '../../design/library-cell.ts';
import type { Draft } from '../../reading/draft.ts';
import { LIMITS } from '../../support/limits.ts';
import { readCondition, readExpression } from './expression.ts';
import { NOT_STRUCTURAL } from './lexer.ts';
import type { Scope } from './scope.ts';

/** The value that a statement gives a net, and the net that says when it does; with none, it always does. */
interface Update {
  readonly value: number;
  readonly enable?: number;
}

type Updates = Map<number, Update>;

/** A statement that has begun and waits for an inner one. */
type Open =
  | { readonly kind: 'block'; readonly updates: Updates }
  | { readonly kind: 'if'; readonly condition: number; ifTrue?: Updates };

const UNSUPPORTED = /^(case[xz]?|for|while|repeat|forever|fork|wait|force|\$.*)$/;

/** Reads what follows `always`: the registers and latches that ABC and Yosys write, with enables and resets. */
export function readAlways(scope: Scope, hasEvents: boolean): void {
  const { draft } = scope;
  const edge = hasEvents ? readEvents(scope) : undefined;
  const { updates, isOrdered } = readStatement(scope);
  if (isOrdered) throw draft.source.error(`a block of several blocking assignments ${NOT_STRUCTURAL}`);
  const addRegister = (trigger: Trigger, nets: number[]): void =>
    draft.addCell({ kind: 'register', trigger, initial: 3 }, nets);
  for (const [net, { value, enable }] of updates) {
    if (edge)
      addRegister(edge.trigger, [enable === undefined ? value : draft.mux(enable, value, net), edge.clock, net]);
    else if (enable === undefined) draft.join(net, value);
    else if (draft.isInverse(enable)) addRegister('low', [value, draft.not(enable), net]);
    else addRegister('high', [value, enable, net]);
  }
}

export function readInitial(scope: Scope): void {
  for (const [net, { value, enable }] of readStatement(scope).updates) {
    if (enable !== undefined) throw scope.draft.source.error('an initial value must be a constant');
    scope.setInitialValues([net], [value]);
  }
}

/** The clock of `@(posedge clock)`; undefined for a list of levels. */
function readEvents(scope: Scope): { trigger: Trigger; clock: number } | undefined {
  const { lexer } = scope;
  lexer.expect('@');
  if (lexer.accept('*')) return undefined;
  lexer.expect('(');
  if (lexer.accept('*)')) return undefined;
  if (!lexer.is('posedge') && !lexer.is('negedge')) {
    while (!lexer.accept(')')) {
      if (lexer.isAtEnd || lexer.is('posedge') || lexer.is('negedge')) throw lexer.unexpected('a list of levels');
      lexer.next();
    }
    return undefined;
  }
  const trigger = lexer.next() === 'posedge' ? 'rising' : 'falling';
  const [clock] = readExpression(scope, 1);
  if (lexer.is(',') || lexer.is('or'))
    throw lexer.error(`a register with an asynchronous set or reset ${NOT_STRUCTURAL}`);
  lexer.expect(')');
  return { trigger, clock };
}

/** `isOrdered` says that one assignment might see the result of another, which `updates` does not model. */
function readStatement(scope: Scope): { updates: Updates; isOrdered: boolean } {
  const { lexer, draft } = scope;
  const open: Open[] = [];
  let assignments = 0;
  let hasBlocking = false;
  for (;;) {
    if (open.length > LIMITS.nesting) throw lexer.error(`statements are nested over the limit of ${LIMITS.nesting}`);
    const begun = readOpening(scope);
    if (begun) {
      open.push(begun);
      continue;
    }
    const inner = open.at(-1);
    let updates: Updates | undefined = new Map();
    if (inner?.kind === 'block' && lexer.accept('end')) {
      updates = inner.updates;
      open.pop();
    } else if (!lexer.accept(';')) {
      hasBlocking = readAssignment(scope, updates) === '=' || hasBlocking;
      assignments++;
    }
    for (let outer = open.at(-1); outer && updates; outer = open.at(-1)) {
      draft.source.spendItems(updates.size);
      updates = handUp(scope, outer, updates);
      if (updates) open.pop();
    }
    if (updates) return { updates, isOrdered: hasBlocking && assignments > 1 };
  }
}

function readOpening(scope: Scope): Open | undefined {
  const { lexer } = scope;
  if (lexer.accept('begin')) {
    if (lexer.accept(':')) lexer.name();
    return { kind: 'block', updates: new Map() };
  }
  if (!lexer.accept('if')) return undefined;
  lexer.expect('(');
  const condition = readCondition(scope);
  lexer.expect(')');
  return { kind: 'if', condition };
}

/** Returns the assignment's operator. */
function readAssignment(scope: Scope, updates: Updates): string {
  const { lexer } = scope;
  if (UNSUPPORTED.test(lexer.token)) throw lexer.error(`"${lexer.token}" ${NOT_STRUCTURAL}`);
  const targets = scope.readTarget();
  if (!lexer.is('<=') && !lexer.is('=')) throw lexer.unexpected('"<="');
  const operator = lexer.next();
  lexer.skipDelay();
  const values = readExpression(scope, targets.length);
  lexer.expect(';');
  for (const [bit, net] of targets.entries()) updates.set(net, { value: values[bit] });
  return operator;
}

/** Gives a finished statement to the one around it. Returns that one's updates if this finishes it too. */
function handUp({ lexer, draft }: Scope, outer: Open, updates: Updates): Updates | undefined {
  if (outer.kind === 'block') {
    for (const [net, later] of updates) outer.updates.set(net, overriding(draft, outer.updates.get(net), later));
    return undefined;
  }
  if (outer.ifTrue) return chosen(draft, outer.condition, outer.ifTrue, updates);
  if (!lexer.accept('else')) return chosen(draft, outer.condition, updates, new Map());
  outer.ifTrue = updates;
  return undefined;
}

function overriding(draft: Draft, earlier: Update | undefined, later: Update): Update {
  if (!earlier || later.enable === undefined) return later;
  const enable = earlier.enable === undefined ? undefined : draft.gate('or', [earlier.enable, later.enable]);
  return { value: draft.mux(later.enable, later.value, earlier.value), enable };
}

function chosen(draft: Draft, condition: number, ifTrue: Updates, ifFalse: Updates): Updates {
  const only = (when: number, { value, enable }: Update): Update => ({
    value,
    enable: enable === undefined ? when : draft.gate('and', [when, enable]),
  });
  const either = (one: Update, other: Update): Update => ({
    value: draft.mux(condition, one.value, other.value),
    enable:
      one.enable === other.enable
        ? one.enable
        : draft.mux(condition, one.enable ?? draft.constant(true), other.enable ?? draft.constant(true)),
  });
  const updates: Updates = new Map();
  for (const [net, update] of ifTrue) {
    const other = ifFalse.get(net);
    updates.set(net, other ? either(update, other) : only(condition, update));
  }
  for (const [net, update] of ifFalse) if (!ifTrue.has(net)) updates.set(net, only(draft.not(condition), update));
  return updates;
}
