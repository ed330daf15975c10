import { type ClockGate, type Expression, FALL, RISE, type Storage } from '../../design/library-cell.ts';
import { substituted } from '../../library/expression.ts';
import { negated } from '../../library/expression-text.ts';
import { FOLLOWS, OPPOSES, unatenessOf } from '../../library/unateness.ts';
import type { Group } from './group.ts';
import type { CellPins, Pin } from './pins.ts';

/** A storage cell is a clock gate if one output is its clock, gated by what it stored before the pulse. */
export function clockGateByFunction(
  { trigger, clockInput, nextState, clear, preset, bank }: Storage,
  outputs: readonly (Expression | undefined)[],
  inputCount: number,
): ClockGate | undefined {
  if (clear || preset || bank || unatenessOf(nextState, inputCount, inputCount + 1) !== 0) return undefined;
  const pulseLevel = trigger === 'low' || trigger === 'falling';
  for (const [output, logic] of outputs.entries()) {
    if (!logic) continue;
    const at = (value: boolean): Expression =>
      substituted(logic, (index) => (index === clockInput ? { op: 'constant', value } : undefined));
    const [idle, sense] = [at(!pulseLevel), unatenessOf(logic, clockInput, inputCount + 1)];
    if (idle.op !== 'constant' || (sense !== FOLLOWS && sense !== OPPOSES)) continue;
    const pulsing = substituted(at(pulseLevel), (index) => (index === inputCount ? nextState : undefined));
    const enable = idle.value ? negated(pulsing) : pulsing;
    return { clockInput, output, edge: pulseLevel ? RISE : FALL, inverts: sense === OPPOSES, enable };
  }
  return undefined;
}

/** For a cell that gives no function, only `clock_gating_integrated_cell` and the roles of its pins. */
export function clockGateByAttributes(cell: Group, { inputs, outputs }: CellPins): ClockGate | undefined {
  const style = /^(?:latch|ff)_(pos|neg)edge/.exec(cell.text('clock_gating_integrated_cell') ?? '');
  const is = (pin: Pin, role: string): boolean => pin.text(`clock_gate_${role}_pin`) === 'true';
  const clockInput = inputs.findIndex((pin) => is(pin, 'clock'));
  const operands = inputs.flatMap((pin, index): Expression[] =>
    is(pin, 'enable') || is(pin, 'test') ? [{ op: 'variable', index }] : [],
  );
  if (!style || clockInput < 0 || operands.length === 0 || outputs.length !== 1) return undefined;
  const edge = style[1] === 'pos' ? RISE : FALL;
  return { clockInput, output: 0, edge, inverts: false, enable: { op: 'or', operands } };
}

export function gatedClockOf({ clockInput, edge, inverts, enable }: ClockGate): Expression {
  const clock: Expression = { op: 'variable', index: clockInput };
  const pulse: Expression = { op: 'and', operands: [edge === RISE ? clock : negated(clock), enable] };
  return (edge === RISE) === inverts ? negated(pulse) : pulse;
}
