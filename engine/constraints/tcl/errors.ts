/** What evaluating one file may cost. */
export const TCL_LIMITS = {
  /** A step is one command or one turn of a loop, or `CHARACTERS_A_STEP` characters that are made or searched. */
  steps: 10_000_000,
  /** Brackets, blocks and calls within one another. */
  depth: 400,
  /** In one string or list. */
  characters: 2 ** 26,
  integerBits: 1024,
  /** In a regular expression. */
  patternCharacters: 1000,
} as const;

export const CHARACTERS_A_STEP = 32;

/** Tcl's own kind of error, which `catch` can catch. It carries no stack, since a loop may raise millions. */
export class TclError {
  readonly message: string;
  /** Set by the innermost command that it passes. */
  line: number | undefined;

  constructor(message: string, line?: number) {
    this.message = message;
    this.line = line;
  }
}

/** A limit was passed. Nothing in the script can catch it. */
export class LimitError extends TclError {}

/** `break`, `continue` or `return` on its way out. */
export class Jump {
  readonly kind: 'break' | 'continue' | 'return';
  readonly value: string;

  constructor(kind: Jump['kind'], value = '') {
    this.kind = kind;
    this.value = value;
  }
}

export function tooDeep(line?: number): LimitError {
  return new LimitError(`the script nests deeper than the limit of ${TCL_LIMITS.depth} levels`, line);
}
