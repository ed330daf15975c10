import {
  EDGES,
  type Edge,
  type Expression,
  FALL,
  type LibraryCell,
  RISE,
  type TimingArc,
  type Trigger,
} from '../design/library-cell.ts';
import { range } from '../support/arrays.ts';
import { evaluate } from './expression.ts';

/** Two bits: the output can follow the input, and it can oppose it. Neither means that it ignores the input. */
export const FOLLOWS = 1;
export const OPPOSES = 2;
export const NON_UNATE = FOLLOWS | OPPOSES;

const MAX_INPUTS = 12;

export type EdgePair = Pick<TimingArc, 'inputEdge' | 'outputEdge'>;

/** A function too wide to enumerate counts as non-unate, which is safe for timing. */
export function unatenessOf(logic: Expression, input: number, inputCount: number): number {
  if (inputCount > MAX_INPUTS) return NON_UNATE;
  const pins = range(inputCount);
  let sense = 0;
  for (let row = 0; row < 1 << inputCount && sense !== NON_UNATE; row++) {
    if ((row >> input) & 1) continue;
    // Bit 0 has the input low and bit 1 has it high.
    const outputs =
      evaluate(
        logic,
        pins.map((pin) => (pin === input ? 2 : -((row >> pin) & 1))),
      ) & 3;
    if (outputs === 2) sense |= FOLLOWS;
    if (outputs === 1) sense |= OPPOSES;
  }
  return sense;
}

/** The input edges that can cause `outputEdge`. */
export function causesOf(outputEdge: Edge, sense: number): Edge[] {
  return EDGES.filter((edge) => sense & (edge === outputEdge ? FOLLOWS : OPPOSES));
}

const PAIRS = range(NON_UNATE + 1).map((sense) =>
  EDGES.flatMap((outputEdge) => causesOf(outputEdge, sense).map((inputEdge) => ({ inputEdge, outputEdge }))),
);

export function pairsOf(sense: number): readonly EdgePair[] {
  return PAIRS[sense];
}

/** One edge of a clock or an enable, after which the output can go either way. */
export function launchedBy(inputEdge: Edge): EdgePair[] {
  return EDGES.map((outputEdge) => ({ inputEdge, outputEdge }));
}

export function activeEdge(trigger: Trigger): Edge {
  return trigger === 'rising' || trigger === 'high' ? RISE : FALL;
}

/** The edge of its clock at which a register or a macro launches; of a latch, the opening one. */
export function launchingEdgeOf({ storage, inputs, outputs }: LibraryCell): Edge {
  if (storage) return activeEdge(storage.trigger);
  return (
    outputs.flatMap(({ arcs }) => arcs)[0]?.inputEdge ??
    inputs.flatMap(({ checks = [] }) => checks)[0]?.relatedEdge ??
    RISE
  );
}
