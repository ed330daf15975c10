import { API, SignatureKind, SymbolFlags, TypeFlags } from 'typescript/sync';

/**
 * A module's exports, spelt out down to their plain types, as the compiler sees them. Each member and each choice of a
 * union is a fact of its own, so a new one changes no other, and the names of types that are not exported do not show.
 */
export function typeFacts(file: string, only?: readonly string[]): string[] {
  const api = new API({ cwd: process.cwd() });
  try {
    const program = api.createProgram([file], { strict: true, types: [] });
    const { checker } = program.getProject();
    const exports = checker
      .getExportsOfModule(checker.getSymbolOfSourceFile(file))
      .filter(({ name }) => only?.includes(name) ?? true)
      .map((exported) => {
        const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
        const isValue = symbol.flags & (SymbolFlags.Function | SymbolFlags.Variable);
        return {
          name: exported.name,
          isValue,
          type: isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol),
        };
      });
    const names = new Map(exports.filter(({ isValue }) => !isValue).map(({ name, type }) => [type.id, name]));
    const walk = walker(checker, names);
    return exports.flatMap(({ name, type }) =>
      walk(name, type, { isTop: true, isInput: /(Options|Spec)$/.test(name) }),
    );
  } finally {
    api.close();
  }
}

function walker(checker, names: Map<number, string>) {
  const isOptional = (symbol) => Boolean(symbol.flags & SymbolFlags.Optional);

  function ofCall(path, signature) {
    const parameters = signature.getParameters();
    const needed = parameters.filter((each) => !each.valueDeclaration?.resolve()?.questionToken).length;
    const result = signature.getReturnType();
    const awaited = checker.getAwaitedType(result);
    return [
      `${path}() needs arguments: ${needed}`,
      ...parameters.flatMap((each, at) => walk(`${path}(${at + 1})`, checker.getTypeOfSymbol(each), { isInput: true })),
      ...walk(`${path}() ${awaited.id === result.id ? 'returns' : 'resolves to'}`, awaited),
    ];
  }

  function ofObject(path, type, isInput) {
    const members = checker.getPropertiesOfType(type);
    const needed = members.filter((member) => !isOptional(member)).map(({ name }) => name);
    return [
      ...(isInput ? [`${path} needs only: ${needed.sort().join(', ') || 'nothing'}`] : []),
      ...checker.getIndexInfosOfType(type).flatMap(({ valueType }) => walk(`${path}.*`, valueType, { isInput })),
      ...members.flatMap((member) =>
        walk(`${path}.${member.name}${isOptional(member) ? '?' : ''}`, checker.getTypeOfSymbol(member), { isInput }),
      ),
    ];
  }

  function walk(path: string, type, { isTop = false, isInput = false } = {}): string[] {
    if (!isTop && names.has(type.id)) return [`${path}: ${names.get(type.id)}`];
    if (type.isUnionType()) return type.getTypes().flatMap((choice) => walk(path, choice, { isInput }));
    if (type.flags & TypeFlags.Undefined) return /\?$|\d\)$/.test(path) ? [] : [`${path}: undefined`];
    const isPlain = !type.isObjectType() && !type.isIntersectionType();
    if (isPlain || /^(unknown|string & |\w+Array\b|(Readonly)?(Map|Set)<)/.test(checker.typeToString(type))) {
      return [`${path}: ${checker.typeToString(type)}`];
    }
    if (checker.isArrayLikeType(type))
      return checker.getTypeArguments(type).flatMap((item) => walk(`${path}[]`, item, { isInput }));
    const [call] = checker.getSignaturesOfType(type, SignatureKind.Call);
    return call ? ofCall(path, call) : ofObject(path, type, isInput);
  }

  return walk;
}
