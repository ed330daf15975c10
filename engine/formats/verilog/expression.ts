import type { Gate } from '../../design/primitives.ts';
import { lutCover } from '../../reading/lookup-table.ts';
import { BITWISE, parseExpression, type Term } from './expression-parser.ts';
import type { Scope } from './scope.ts';

/** How many bits of a term its user takes, and whether they are extended by sign. */
interface Demand {
  readonly width: number;
  readonly isSigned: boolean;
}

const GATE_KINDS: Readonly<Record<string, Gate['kind']>> = { '&': 'and', '|': 'or', '^': 'xor' };

/** Reads an expression and adds its gates. Gives `width` nets, or else its own width, least significant first. */
export function readExpression(scope: Scope, width?: number): readonly number[] {
  const terms = parseExpression(scope);
  const root = terms[terms.length - 1];
  const demand = { width: width ?? root.width, isSigned: root.isSigned };
  if (root.nets?.length === demand.width) return root.nets;
  const demands = demandsOf(terms, demand);
  const values: (readonly number[])[] = [];
  for (const [index, term] of terms.entries()) {
    const operands = values.splice(values.length - term.operands.length);
    if (demands[index].width > 1) scope.draft.source.spendItems(demands[index].width);
    values.push(
      term.constant ? constantNets(scope, term, demands[index]) : netsOf(scope, term, operands, demands[index]),
    );
  }
  return values[0];
}

/** One net that is 1 where the expression is not zero. */
export function readCondition(scope: Scope): number {
  return scope.draft.gate('or', readExpression(scope));
}

/** Hands widths down from the root. No operator here carries between bits, so bits beyond the target are not built. */
function demandsOf(terms: readonly Term[], root: Demand): Demand[] {
  const demands = new Array<Demand>(terms.length);
  const pending = [root];
  for (let index = terms.length - 1; index >= 0; index--) {
    const { operator, operands } = terms[index];
    const demand = pending.pop() as Demand;
    demands[index] = demand;
    for (const [position, operand] of operands.entries()) {
      if (BITWISE.has(operator) || (operator === '?' && position > 0)) pending.push(demand);
      else if (operator === '>>' && position === 0) pending.push({ width: 0, isSigned: false });
      else if (operator === '==' || operator === '!=') {
        const [left, right] = operands;
        pending.push({ width: Math.max(left.width, right.width), isSigned: left.isSigned && right.isSigned });
      } else pending.push(operand);
    }
  }
  return demands;
}

function constantNets(scope: Scope, { constant }: Term, { width, isSigned }: Demand): number[] {
  const { digits = '', fills } = constant ?? {};
  const fill = isSigned || fills ? digits[0] : '0';
  return Array.from({ length: width }, (_, bit) => scope.netOfDigit(digits[digits.length - 1 - bit] ?? fill));
}

function netsOf(scope: Scope, term: Term, operands: readonly (readonly number[])[], demand: Demand): readonly number[] {
  if (term.operator === '>>') return shiftedTable(scope, term, operands[1], demand.width);
  const nets = term.nets ?? apply(scope, term, operands);
  if (nets.length >= demand.width) return nets.length === demand.width ? nets : nets.slice(0, demand.width);
  const fill = demand.isSigned ? nets[nets.length - 1] : scope.draft.constant(false);
  return Array.from({ length: demand.width }, (_, bit) => nets[bit] ?? fill);
}

/** One LUT for each bit that is wanted of a constant which `index` shifts right. */
function shiftedTable({ draft }: Scope, { operands }: Term, index: readonly number[], width: number): number[] {
  const digits = operands[0].constant?.digits ?? '';
  return Array.from({ length: width }, (_, bit) => {
    const table = digits.slice(0, Math.max(0, digits.length - bit)).slice(-(2 ** index.length));
    draft.source.spendItems(table.length >> 6);
    return draft.addGate(lutCover(table, index.length, draft.source), index);
  });
}

function apply({ draft }: Scope, { operator, width }: Term, operands: readonly (readonly number[])[]): number[] {
  const [first, second, third] = operands;
  const kind = GATE_KINDS[operator[operator.length - 1]];
  const bitByBit = (gate: Gate['kind'], inverted: boolean): number[] =>
    first.map((net, bit) => draft.gate(gate, [net, second[bit]], inverted));
  switch (operator) {
    case '{': {
      const once = operands.toReversed().flat();
      return Array.from({ length: width }, (_, bit) => once[bit % once.length]);
    }
    case '?': {
      const select = draft.gate('or', first);
      return second.map((net, bit) => draft.mux(select, net, third[bit]));
    }
    case 'u~':
      return first.map((net) => draft.not(net));
    case 'u!':
      return [draft.gate('or', first, true)];
    case '&&':
    case '||':
      return [draft.gate(kind, [draft.gate('or', first), draft.gate('or', second)])];
    case '==':
    case '!=':
      return [draft.gate('or', bitByBit('xor', false), operator === '==')];
    default: {
      const inverted = operator.includes('~');
      return operator[0] === 'u' ? [draft.gate(kind, first, inverted)] : bitByBit(kind, inverted);
    }
  }
}
