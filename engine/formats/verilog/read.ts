import type { Attributes } from '../../design/attributes.ts';
import { Draft, GATE_TYPES, gateMaster } from '../../reading/draft.ts';
import type { DraftDesign } from '../../reading/link.ts';
import { addYosysLut } from '../../reading/lookup-table.ts';
import type { Source } from '../../reading/source.ts';
import { readAnnotation } from './attributes.ts';
import { beginsDeclaration, readDeclaration } from './declarations.ts';
import { readExpression } from './expression.ts';
import { KEYWORDS } from './keywords.ts';
import { Lexer, NOT_STRUCTURAL } from './lexer.ts';
import { parseNumber } from './number.ts';
import { addPorts, readHeader } from './ports.ts';
import { synthesisText, UNCLOSED } from './pragmas.ts';
import { readAlways, readInitial } from './process.ts';
import { Scope } from './scope.ts';

/** Gate-level Verilog: instances, gate primitives, bitwise assignments and simple registers. */
export function readVerilog(text: string, source: Source): DraftDesign {
  const { modules, marked } = readModules(text, source);
  const top = marked.length === 1 ? marked[0] : topOf(modules, source);
  return { top, modules: new Map(modules.map((draft) => [draft.name, draft])) };
}

/** A file's modules, and those of them that are marked `(* top *)`. `macros` are defined from the start. */
export function readModules(
  text: string,
  source: Source,
  macros?: Iterable<string>,
): { modules: Draft[]; marked: Draft[] } {
  const lexer = new Lexer(
    synthesisText(text, (line) => source.note(UNCLOSED, line)),
    source,
    macros,
  );
  const modules = new Map<string, Draft>();
  const marked: Draft[] = [];
  while (!lexer.isAtEnd) {
    const { isTop, kept = {} } = readAnnotation(lexer);
    if (lexer.accept('primitive')) {
      lexer.skipThrough('endprimitive');
      continue;
    }
    lexer.expect('module');
    const draft = readModule(lexer);
    draft.attributes = kept;
    if (modules.has(draft.name)) throw source.error(`module ${draft.name} is defined twice`, draft.line);
    modules.set(draft.name, draft);
    if (isTop) marked.push(draft);
  }
  return { modules: [...modules.values()], marked };
}

/** The module that no other uses. Among several, stubs and models of library cells give way, then the file's name. */
export function topOf(modules: readonly Draft[], source: Source): Draft {
  if (modules.length === 0) throw source.error('the file holds no module');
  const used = new Set<string>();
  for (const { instances } of modules) for (const { type } of instances) used.add(type);
  const preferences: ((draft: Draft) => boolean)[] = [
    (draft) => !used.has(draft.name),
    (draft) => !source.options.library?.cells.has(draft.name),
    (draft) => draft.instances.length > 0 || draft.outputs.some((net) => draft.isDriven(net)),
    (draft) => draft.name === source.stem,
  ];
  let candidates = modules;
  for (const isPreferred of preferences) if (candidates.some(isPreferred)) candidates = candidates.filter(isPreferred);
  if (candidates.length === 1) return candidates[0];
  const [first, second] = candidates;
  throw second.error(
    `both ${first.name} and ${second.name} could be the top module; choose one with --top`,
    second.line,
  );
}

function readModule(lexer: Lexer): Draft {
  const name = lexer.name();
  const scope = new Scope(lexer, new Draft(lexer.source, name));
  if (lexer.is('#')) throw lexer.error(`a module with parameters ${NOT_STRUCTURAL}`);
  const header = readHeader(scope);
  lexer.expect(';');
  while (!lexer.accept('endmodule')) readItem(scope);
  if (lexer.accept(':')) lexer.name();
  addPorts(scope, header);
  return scope.draft;
}

function readItem(scope: Scope): void {
  const { lexer } = scope;
  const annotation = readAnnotation(lexer);
  if (beginsDeclaration(lexer)) readDeclaration(scope, annotation);
  else if (lexer.accept('assign')) readList(scope, readAssignment);
  else if (GATE_TYPES.has(lexer.token)) {
    const type = lexer.next();
    readList(scope, () => readGate(scope, type, annotation.kept));
  } else if (lexer.accept('always') || lexer.accept('always_ff')) readAlways(scope, true);
  else if (lexer.accept('always_latch') || lexer.accept('always_comb')) readAlways(scope, false);
  else if (lexer.accept('initial')) readInitial(scope);
  else if (lexer.accept('specify')) lexer.skipThrough('endspecify');
  else if (lexer.is('module')) throw lexer.unexpected('"endmodule"');
  else if (KEYWORDS.has(lexer.token)) throw lexer.error(`"${lexer.token}" ${NOT_STRUCTURAL}`);
  else if (lexer.accept('\\$lut')) readYosysLut(scope);
  else if (lexer.isName) {
    const type = lexer.name();
    if (lexer.is('#')) throw lexer.error(`an instance with parameters ${NOT_STRUCTURAL}`);
    readList(scope, () => readInstance(scope, type, annotation.kept));
  } else if (!lexer.accept(';')) throw lexer.unexpected('a declaration, an instance or "endmodule"');
}

function readList(scope: Scope, readOne: (scope: Scope) => void): void {
  scope.lexer.skipDelay();
  do readOne(scope);
  while (scope.lexer.accept(','));
  scope.lexer.expect(';');
}

function readAssignment(scope: Scope): void {
  const targets = scope.readTarget();
  scope.lexer.expect('=');
  for (const [bit, value] of readExpression(scope, targets.length).entries()) scope.draft.join(targets[bit], value);
}

function readInstanceName(lexer: Lexer): string | undefined {
  const name = lexer.isName ? lexer.name() : undefined;
  if (lexer.is('[')) throw lexer.error(`an array of instances ${NOT_STRUCTURAL}`);
  lexer.expect('(');
  return name;
}

function readGate(scope: Scope, type: string, attributes: Attributes | undefined): void {
  const { lexer, draft } = scope;
  const name = readInstanceName(lexer);
  const { line } = lexer.source;
  const nets: number[] = [];
  do {
    const bits = readExpression(scope);
    if (bits.length > 1 && draft.constantOn(bits[0]) === undefined) {
      throw lexer.source.error(`a terminal of ${type} takes one bit, not ${bits.length}`);
    }
    nets.push(bits[0]);
  } while (lexer.accept(','));
  lexer.expect(')');
  if (nets.length < 2) throw lexer.source.error(`${type} needs an output and an input`);
  const [kind, inverted] = GATE_TYPES.get(type) ?? ['and', false];
  // `buf` and `not` have one input and any number of outputs; the others, the reverse.
  const inputs = nets.splice(type === 'buf' || type === 'not' ? -1 : 1);
  draft.cellAttributes.assign(draft.cellCount, attributes);
  draft.addCell(gateMaster(kind, inputs.length, inverted), [...inputs, nets[0]], name, line);
  for (const output of nets.slice(1)) draft.join(output, nets[0]);
}

function readYosysLut(scope: Scope): void {
  const { lexer, draft } = scope;
  const readNamed = <Value>(readValue: () => Value): Map<string, Value> => {
    const values = new Map<string, Value>();
    do {
      lexer.expect('.');
      const key = lexer.name();
      lexer.expect('(');
      values.set(key, readValue());
      lexer.expect(')');
    } while (lexer.accept(','));
    lexer.expect(')');
    return values;
  };
  lexer.expect('#');
  lexer.expect('(');
  const parameters = readNamed(() => parseNumber(lexer.next(), lexer.source).digits);
  const name = readInstanceName(lexer);
  const { line } = lexer.source;
  const pins = readNamed(() => (lexer.is(')') ? [] : readExpression(scope)));
  lexer.expect(';');
  addYosysLut(draft, parameters.get('LUT'), { inputs: pins.get('A') ?? [], output: pins.get('Y')?.[0], name, line });
}

function readInstance(scope: Scope, type: string, attributes: Attributes | undefined): void {
  const { lexer, draft } = scope;
  const name = readInstanceName(lexer);
  const { line } = lexer.source;
  const ports: string[] = [];
  const connections: (readonly number[])[] = [];
  if (!lexer.is(')')) {
    do {
      readAnnotation(lexer);
      const isNamed = lexer.accept('.');
      if (isNamed) {
        ports.push(lexer.name());
        lexer.expect('(');
      }
      connections.push(lexer.is(')') || lexer.is(',') ? [] : readExpression(scope));
      if (isNamed) lexer.expect(')');
    } while (lexer.accept(','));
  }
  lexer.expect(')');
  if (ports.length > 0 && ports.length < connections.length) {
    throw lexer.source.error('an instance connects its ports either by name or by position, not both');
  }
  draft.addInstance({ type, name, line, ports: ports.length > 0 ? ports : undefined, connections, attributes });
}
